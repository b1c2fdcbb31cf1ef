/** The lists of documents and of statements. */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Paged } from '#basics';
import type { DocumentFilter } from '#invoicing';
import type { Document } from '#invoicing/rules';
import { api } from '../../api';
import { numeral, SEK } from '../../language/format';
import { t } from '../../language/language';
import { customerOf, kindName, LABELS } from '../../language/names';
import { href, isTime, type Parameters, setFilter } from '../../routing';
import { useLoad } from '../../ui/loading';
import { Badge, Choice, DocumentLink, Heading, Select } from '../../ui/parts';
import { PagedTable } from '../../ui/table';

type Listed = Document & { readonly isCredited: boolean };

const TITLES = { documents: t('Documents', 'Fakturor'), statements: t('Statements', 'Samlingsfakturor') };
const NONE = t('None has been issued.', 'Inga sådana fakturor har utfärdats.');

async function loadDocuments(filter: DocumentFilter): Promise<Paged<Listed>> {
  const { items, next, credited = [] } = await api.documents({ ...filter, markCredited: true });
  return { items: items.map((one) => ({ ...one, isCredited: credited.includes(one.number) })), next };
}

function kindOf(document: Listed): VNode {
  const { credits, replaces, isCredited } = document;
  return (
    <>
      {kindName(document)} {isCredited && <Badge tone="wait">{t('Credited', 'Krediterad')}</Badge>}
      {credits && <p class="quiet">{`${t('for', 'för')} ${credits}`}</p>}
      {replaces && <p class="quiet">{`${t('replaces', 'ersätter')} ${replaces}`}</p>}
    </>
  );
}

function ListHeading({ view, period = '', company = '', customer }: Parameters & { view: keyof typeof TITLES }): VNode {
  const companies = useLoad(api.companies).value?.map(({ id, name }) => [id, name] as const) ?? [];
  const month = view === 'documents' ? LABELS.period : LABELS.issued;
  const tools = (
    <>
      <Choice<keyof typeof TITLES>
        label={LABELS.show}
        options={[
          ['documents', TITLES.documents],
          ['statements', TITLES.statements],
        ]}
        value={view}
        onChoose={(to) => (location.hash = href(to, { company, customer }))}
      />
      <Select
        label={t('Company', 'Nätföretag')}
        options={[['', t('All companies', 'Alla nätföretag')], ...companies]}
        value={company}
        onChoose={(id) => setFilter({ company: id })}
      />
      <MonthInput label={month} value={period} />
    </>
  );
  const whose = (
    <>
      {LABELS.customer} {customer}. <a href={href(view)}>{t('Show all', 'Visa alla')}</a>
    </>
  );
  return (
    <Heading
      title={TITLES[view]}
      note={customer ? whose : t('In the order issued.', 'I utfärdandeordning.')}
      tools={tools}
    />
  );
}

/** What is typed counts once it is a month, or nothing. */
function MonthInput({ label, value }: { label: string; value: string }): VNode {
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  const read = ({ currentTarget: { value: period } }: { currentTarget: HTMLInputElement }): void => {
    setTyped(period);
    if (period === '' || isTime('period', period)) setFilter({ period });
  };
  return (
    <input
      aria-label={label}
      placeholder={`${label}, ${t('YYYY', 'ÅÅÅÅ')}-MM`}
      size={16}
      value={typed}
      onInput={read}
    />
  );
}

export function DocumentsView({ period, company, customer }: Parameters): VNode {
  return (
    <>
      <ListHeading view="documents" period={period} company={company} customer={customer} />
      <div class="panel">
        <PagedTable
          label={TITLES.documents}
          load={loadDocuments}
          filter={{ period, company, customer }}
          empty={NONE}
          columns={[
            [LABELS.number, ({ number }) => <DocumentLink number={number} />],
            [t('Kind', 'Slag'), kindOf],
            [LABELS.period, 'period'],
            [LABELS.customer, (row) => [customerOf(row), <p class="quiet">{row.contract}</p>], 'prose'],
            [LABELS.issued, 'issuedOn'],
            [`${LABELS.total}, ${SEK}`, 'total', 'number'],
          ]}
        />
      </div>
    </>
  );
}

export function StatementsView({ period, company, customer }: Parameters): VNode {
  return (
    <>
      <ListHeading view="statements" period={period} company={company} customer={customer} />
      <div class="panel">
        <PagedTable
          label={TITLES.statements}
          load={api.statements}
          filter={{ issued: period, company, customer }}
          empty={NONE}
          columns={[
            [LABELS.number, ({ number }) => <a href={href('statement', { id: number })}>{number}</a>],
            [LABELS.customer, ({ buyer }) => buyer.name, 'prose'],
            [TITLES.documents, ({ documents }) => numeral(documents.length), 'number'],
            [LABELS.issued, 'issuedOn'],
            [LABELS.due, 'dueOn'],
            [`${LABELS.total}, ${SEK}`, 'total', 'number'],
          ]}
        />
      </div>
    </>
  );
}
