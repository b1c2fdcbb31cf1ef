import type { VNode } from 'preact';
import { indexBy } from '#basics';
import type { Document, Statement } from '#invoicing/rules';
import { api } from '../../api';
import { t } from '../../language/language';
import { kindName, LABELS, periodName } from '../../language/names';
import type { Parameters } from '../../routing';
import { Loaded, useLoad } from '../../ui/loading';
import { CustomerLink, DocumentLink, Heading, Panel } from '../../ui/parts';
import { Table } from '../../ui/table';
import { DownloadButton, Particulars } from './paper';

/** Its documents follow one another among the customer's, so two requests bring the first thousand. */
async function loadDocuments({
  documents: [first = ''],
  customer,
  company,
}: Statement): Promise<Map<string, Document>> {
  const [one, { items }] = await Promise.all([
    api.document(first),
    api.documents({ customer, company, after: first, limit: 1000 }),
  ]);
  return indexBy([one, ...items], ({ number }) => number);
}

function StatementPage(statement: Statement): VNode {
  const known = useLoad(loadDocuments, statement).value;
  const aboutOf = (document?: Document): string | undefined =>
    document &&
    [`${kindName(document)}, ${periodName(document)}`, document.facilityAddress?.street].filter(Boolean).join(', ');
  const { number, buyer, customer, issuedOn, dueOn, paymentReference, documents, amounts, total } = statement;
  const title = t('Documents', 'Fakturor');
  const owes = total.startsWith('-') ? t('To be paid out', 'Att betala ut') : t('To pay', 'Att betala');
  return (
    <>
      <Heading
        title={`${t('Statement', 'Samlingsfaktura')} ${number}`}
        note={buyer.name}
        tools={<DownloadButton among="statements" number={number} format="pdf" />}
      />
      <Particulars
        of={statement}
        facts={{
          [LABELS.customer]: <CustomerLink id={customer} />,
          [LABELS.issued]: issuedOn,
          [LABELS.due]: dueOn,
          [LABELS.reference]: paymentReference,
        }}
      />
      <Panel title={title}>
        <Table
          label={title}
          rows={documents.map((one, index) => ({ number: one, amount: amounts[index] }))}
          total={{ number: '', amount: total }}
          columns={[
            [LABELS.number, (row) => (row.number ? <DocumentLink number={row.number} /> : owes)],
            [t('For', 'Avser'), (row) => aboutOf(known?.get(row.number)), 'prose'],
            [LABELS.withVat, 'amount', 'number'],
          ]}
        />
      </Panel>
    </>
  );
}

export function StatementView({ id = '' }: Parameters): VNode {
  return <Loaded from={useLoad(api.statement, id)}>{(statement) => <StatementPage {...statement} />}</Loaded>;
}
