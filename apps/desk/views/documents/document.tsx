import type { VNode } from 'preact';
import { lacksOf } from '#exports/rules';
import type { Document } from '#invoicing/rules';
import { api } from '../../api';
import { monthName, numeral } from '../../language/format';
import { t } from '../../language/language';
import { customerOf, kindName, LABELS, type Names } from '../../language/names';
import { href, type Parameters } from '../../routing';
import { Loaded, useLoad } from '../../ui/loading';
import { asProse, ContractLink, CustomerLink, DocumentLink, Heading, Warnings } from '../../ui/parts';
import { Correction } from './correction';
import { Lines } from './lines';
import { DownloadButton, Particulars } from './paper';

interface DocumentData {
  document: Document;
  /** All documents of its contract and period. */
  others: Document[];
  names: Names;
}

async function loadDocument(number: string): Promise<DocumentData> {
  const document = await api.document(number);
  const { contract, period } = document;
  const [{ items }, { lineNames }] = await Promise.all([
    api.documents({ contract, period, limit: 1000 }),
    api.contract(contract),
  ]);
  return { document, others: items, names: lineNames };
}

function DocumentParticulars({ document }: { document: Document }): VNode {
  const { meteringPoint, customer, delivery, estimatedKwh, collective } = document;
  const lacks = lacksOf(document, 'ubl').flatMap(({ text, stops }) => (stops ? text : []));
  const byStatement = <a href={href('statements', { customer })}>{t('By statement', 'Med samlingsfaktura')}</a>;
  return (
    <Particulars
      of={document}
      facts={{
        [LABELS.contract]: <ContractLink {...document} />,
        [LABELS.customer]: <CustomerLink id={customer} />,
        [LABELS.point]: meteringPoint,
        [LABELS.tariff]: <span title={document.tariffTitle}>{document.tariff}</span>,
        [t('Delivery', 'Leverans')]: `${delivery.from} – ${delivery.through}`,
        [LABELS.issued]: document.issuedOn,
        [LABELS.due]: !collective && document.dueOn,
        [LABELS.reference]: !collective && document.paymentReference,
        [t('Paid', 'Betalas')]: collective && byStatement,
        [t('Estimated or corrected', 'Beräknat eller rättat')]:
          Number(estimatedKwh) !== 0 && `${numeral(estimatedKwh)} kWh`,
        [t('No e-invoice can be made', 'Ingen e-faktura kan skapas')]: lacks.length > 0 && asProse(lacks.join('; ')),
      }}
    />
  );
}

function DocumentPage({ document, others, names }: DocumentData): VNode {
  const { number, credits, replaces, period, yearEnd } = document;
  const creditNote = others.find((other) => other.credits === number);
  // A replacement that was itself corrected takes part in two corrections.
  const corrected = others.filter((other) => [credits, replaces, creditNote?.credits].includes(other.number));
  const formats = lacksOf(document, 'ubl').some(({ stops }) => stops) ? (['pdf'] as const) : (['pdf', 'ubl'] as const);
  const credited = creditNote && (
    <span>
      {t('It no longer stands', 'Den gäller inte längre')}: <DocumentLink number={creditNote.number} />{' '}
      {t('credited it on', 'krediterade den')} {creditNote.issuedOn}.
    </span>
  );
  return (
    <>
      <Heading
        title={`${kindName(document)} ${number}`}
        note={`${customerOf(document)}, ${monthName(period)}${yearEnd ? t(', with the year end', ', med årsavräkning') : ''}`}
        tools={formats.map((format) => (
          <DownloadButton among="documents" number={number} format={format} />
        ))}
      />
      <Warnings of={[credited]} />
      <DocumentParticulars document={document} />
      <Lines document={document} stands={document.kind === 'invoice' && !creditNote} names={names} />
      {corrected.map((before) => (
        <Correction before={before} among={others} />
      ))}
    </>
  );
}

export function DocumentView({ id = '' }: Parameters): VNode {
  return <Loaded from={useLoad(loadDocument, id)}>{(loaded) => <DocumentPage {...loaded} />}</Loaded>;
}
