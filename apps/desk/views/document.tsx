import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Explained } from '#audit';
import { messageOf } from '#basics';
import type { Document } from '#invoicing/rules';
import type { Party } from '#parties/rules';
import type { DocumentLine } from '#rating/rules';
import { api } from '../api';
import { addressText, customerOf, kindName, monthName, numeral, powerUnit, shortMonth, shortTime } from '../format';
import { href, type Parameters } from '../routing';
import { ActionButton } from '../ui/action';
import { Loaded, Problem, useLoad } from '../ui/loading';
import { Badge, ContractLink, DocumentLink, Facts, Heading, Panel, Warnings } from '../ui/parts';
import { Table } from '../ui/table';
import { Correction } from './correction';
import { by, Explanation, hourHref } from './explanation';
import { Waive } from './remedies';

/** The document, and all others of its contract and period. */
async function loadDocument(number: string): Promise<{ document: Document; others: Document[] }> {
  const document = await api.document(number);
  const { contract, period } = document;
  return { document, others: (await api.documents({ contract, period, limit: 1000 })).items };
}

/** A plain link would carry no token, so the file is fetched and then handed to the browser. Returns any warning. */
async function download(number: string, format: 'pdf' | 'ubl'): Promise<string> {
  const { blob, lacks } = await api.file(number, format);
  const url = URL.createObjectURL(blob);
  const name = `${number}.${format === 'pdf' ? 'pdf' : 'xml'}`;
  Object.assign(window.document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  return lacks && `The file lacks details: ${lacks}`;
}

function PartyFacts({ role, party }: { role: string; party: Party }): VNode {
  return (
    <div>
      <dt>{role}</dt>
      <dd>
        <b>{party.name}</b>
      </dd>
      <dd>{addressText(party)}</dd>
      <dd class="quiet">{[party.orgNumber, party.vatNumber].filter(Boolean).join(' · ')}</dd>
    </div>
  );
}

function Particulars({ document }: { document: Document }): VNode {
  const { seller, buyer, meteringPoint, customer, delivery, estimatedKwh } = document;
  return (
    <div class="panel particulars">
      <dl class="facts">
        <PartyFacts role="Seller" party={seller} />
        <PartyFacts role="Buyer" party={buyer} />
      </dl>
      <Facts
        of={{
          Contract: <ContractLink {...document} />,
          Customer: <a href={href('customer', { id: customer })}>{customer}, history</a>,
          'Metering point': meteringPoint,
          Tariff: <span title={document.tariffTitle}>{document.tariff}</span>,
          Delivery: `${delivery.from} – ${delivery.through}`,
          Issued: document.issuedOn,
          Due: document.dueOn,
          Estimated: Number(estimatedKwh) !== 0 && `${numeral(estimatedKwh)} kWh`,
        }}
      />
    </div>
  );
}

function Agreement({ agreement: { verdict } }: Explained): VNode {
  if (verdict === 'agrees') return <Badge tone="good">Worked out again from its inputs, and agrees</Badge>;
  return verdict === 'differs' ? (
    <Badge tone="bad">Differs from what its inputs give</Badge>
  ) : (
    <Badge tone="wait">Issued by another version of the calculation</Badge>
  );
}

function Lines({ document, stands }: { document: Document; stands: boolean }): VNode {
  const { lines, vatRates, net, total } = document;
  const explained = useLoad(api.explanation, document.number);
  const [open, setOpen] = useState<number[]>([]);
  const rows = lines.map((line, index) => ({ ...line, index, isOpen: open.includes(index) }));
  const hasMonths = lines.some(({ month }) => month !== document.period);
  const toggle = (index: number): void =>
    setOpen(open.includes(index) ? open.filter((one) => one !== index) : [...open, index]);
  const opener = ({ description, index, isOpen }: (typeof rows)[number]): VNode => (
    <button class="opener" aria-expanded={isOpen} onClick={() => toggle(index)}>
      {description}
    </button>
  );
  const decidedBy = ({ hours: [first, ...more] = [] }: DocumentLine): VNode | undefined =>
    first && (
      <>
        <a
          href={hourHref(document, first)}
          title={`${numeral(first.power)} ${powerUnit(first.channel)}. Show on the curve`}
        >
          {shortTime(first.at)}
        </a>
        {more.length > 0 && <span class="quiet"> and {numeral(more.length)} more</span>}
      </>
    );
  const explanation = ({ code, index, isOpen }: (typeof rows)[number]): VNode | false =>
    isOpen && (
      <Loaded from={explained}>
        {({ lines: { [index]: line } }) => (
          <>
            {line?.code === code ? <Explanation line={line} of={document} /> : 'Its inputs give no such line today.'}
            {stands && !['energy-tax', 'manual'].includes(code) && (
              <ActionButton label="Waive this line" opens={<Waive of={document} code={code} />} />
            )}
          </>
        )}
      </Loaded>
    );
  return (
    <Panel
      title="Lines"
      note="Open a line to see how it was worked out."
      tools={explained.value && <Agreement {...explained.value} />}
    >
      <Warnings of={explained.value?.agreement.differences ?? []} />
      <Table
        label="Lines"
        rows={rows}
        below={explanation}
        columns={[
          ['Line', opener, 'prose'],
          hasMonths && ['Month', ({ month }: DocumentLine) => shortMonth(month)],
          ['Deciding hour', decidedBy],
          ['Quantity', 'quantity', 'number'],
          ['Unit', 'unit'],
          ['Price', 'unitPrice', 'number'],
          ['Amount, SEK', 'amount', 'number'],
        ]}
      />
      <div class="sums">
        <div class="quiet">
          {explained.value?.waived.map((waiver) => (
            <p>
              {waiver.code} was waived {by(waiver)}: {waiver.reason}
            </p>
          ))}
        </div>
        <Facts
          kind="list"
          of={{
            Net: numeral(net),
            ...Object.fromEntries(vatRates.map(({ percent, vat }) => [`VAT ${percent} %`, numeral(vat)])),
            Total: <b>{numeral(total)}</b>,
          }}
        />
      </div>
    </Panel>
  );
}

function DocumentPage({ document, others }: { document: Document; others: Document[] }): VNode {
  const { number, credits, replaces } = document;
  const [failure, setFailure] = useState('');
  const creditNote = others.find((other) => other.credits === number);
  // A replacement that was itself corrected takes part in two corrections.
  const corrected = others.filter((other) => [credits, replaces, creditNote?.credits].includes(other.number));
  const save = (format: 'pdf' | 'ubl'): void => void download(number, format).catch(messageOf).then(setFailure);
  const downloads = (['pdf', 'ubl'] as const).map((format) => (
    <button onClick={() => save(format)}>Download {format.toUpperCase()}</button>
  ));
  return (
    <>
      <Heading
        title={`${kindName(document)} ${number}`}
        note={`${customerOf(document)}, ${monthName(document.period)}${document.yearEnd ? ', with the year end' : ''}`}
        tools={downloads}
      />
      {failure && <Problem error={failure} />}
      {creditNote && (
        <p class="warning">
          <span>
            It no longer stands: <DocumentLink number={creditNote.number} /> credited it on {creditNote.issuedOn}.
          </span>
        </p>
      )}
      <Particulars document={document} />
      <Lines document={document} stands={document.kind === 'invoice' && !creditNote} />
      {corrected.map((before) => (
        <Correction before={before} among={others} />
      ))}
    </>
  );
}

export function DocumentView({ id = '' }: Parameters): VNode {
  return <Loaded from={useLoad(loadDocument, id)}>{(loaded) => <DocumentPage {...loaded} />}</Loaded>;
}
