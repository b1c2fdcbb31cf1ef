import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Explained } from '#audit';
import { messageOf } from '#basics';
import type { Document } from '#invoicing/rules';
import type { Party } from '#parties/rules';
import type { DocumentLine } from '#rating/rules';
import { api } from '../api';
import { customerOf, figure, kindName, monthName, powerUnit, shortMonth, shortTime } from '../format';
import { href, type Parameters } from '../routing';
import { ActButton } from '../ui/act';
import { Loaded, type Loading, Problem, useLoad } from '../ui/loading';
import { Badge, DocumentLink, Facts, Heading, Panel } from '../ui/parts';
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

/** A plain link would carry no token, so the file is fetched and then handed to the browser. Gives any warning. */
async function download(number: string, format: 'pdf' | 'ubl'): Promise<string> {
  const { blob, lacks } = await api.file(number, format);
  const url = URL.createObjectURL(blob);
  const name = `${number}.${format === 'pdf' ? 'pdf' : 'xml'}`;
  Object.assign(window.document.createElement('a'), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
  return lacks && `The file lacks details: ${lacks}`;
}

function PartyOf({ role, party: { name, address, orgNumber, vatNumber } }: { role: string; party: Party }): VNode {
  return (
    <div>
      <dt>{role}</dt>
      <dd>
        <b>{name}</b>
      </dd>
      <dd>{address && `${address.street}, ${address.postalCode} ${address.city}`}</dd>
      <dd class="quiet">{[orgNumber, vatNumber].filter(Boolean).join(' · ')}</dd>
    </div>
  );
}

function Particulars({ document }: { document: Document }): VNode {
  const { seller, buyer, meteringPoint, contract, customer, period, delivery, estimatedKwh } = document;
  return (
    <div class="panel particulars">
      <dl class="facts">
        <PartyOf role="Seller" party={seller} />
        <PartyOf role="Buyer" party={buyer} />
      </dl>
      <Facts
        of={{
          Contract: <a href={href('point', { id: meteringPoint, contract, month: period })}>{contract}</a>,
          Customer: <a href={href('customer', { id: customer })}>{customer}, history</a>,
          'Metering point': meteringPoint,
          Tariff: <span title={document.tariffTitle}>{document.tariff}</span>,
          Delivery: `${delivery.from} – ${delivery.through}`,
          Issued: document.issuedOn,
          Due: document.dueOn,
          Estimated: Number(estimatedKwh) !== 0 && `${figure(estimatedKwh)} kWh`,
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
  const explained: Loading<Explained> = useLoad(api.explanation, document.number);
  const [open, setOpen] = useState<number[]>([]);
  const rows = lines.map((line, index) => ({ ...line, index, isOpen: open.includes(index) }));
  const hasMonths = lines.some(({ month }) => month !== document.period);
  const opener = ({ description, index, isOpen }: (typeof rows)[number]): VNode => (
    <button
      class="opener"
      aria-expanded={isOpen}
      onClick={() => setOpen(isOpen ? open.filter((one) => one !== index) : [...open, index])}
    >
      {description}
    </button>
  );
  const decidedBy = ({ hours: [first, ...more] = [] }: DocumentLine): VNode | undefined =>
    first && (
      <>
        <a
          href={hourHref(document, first)}
          title={`${figure(first.power)} ${powerUnit(first.channel)}. Show on the curve`}
        >
          {shortTime(first.at)}
        </a>
        {more.length > 0 && <span class="quiet"> and {figure(more.length)} more</span>}
      </>
    );
  const explanation = ({ code, index, isOpen }: (typeof rows)[number]): VNode | false =>
    isOpen && (
      <Loaded from={explained}>
        {({ lines: { [index]: line } }) => (
          <>
            {line?.code === code ? <Explanation line={line} of={document} /> : 'Its inputs give no such line today.'}
            {stands && !['energy-tax', 'manual'].includes(code) && (
              <ActButton opens={<Waive of={document} code={code} />}>Waive this line</ActButton>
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
      {explained.value?.agreement.differences.map((difference) => (
        <p class="warning">{difference}</p>
      ))}
      <Table
        label="Lines"
        rows={rows}
        below={explanation}
        columns={[
          ['Line', opener, 'prose'],
          hasMonths && ['Month', ({ month }) => shortMonth(month)],
          ['Deciding hour', decidedBy],
          ['Quantity', ({ quantity }) => figure(quantity), 'number'],
          ['Unit', ({ unit }) => unit],
          ['Price', ({ unitPrice }) => figure(unitPrice), 'number'],
          ['Amount, SEK', ({ amount }) => figure(amount), 'number'],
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
            Net: figure(net),
            ...Object.fromEntries(vatRates.map(({ percent, vat }) => [`VAT ${percent} %`, figure(vat)])),
            Total: <b>{figure(total)}</b>,
          }}
        />
      </div>
    </Panel>
  );
}

function Shown({ document, others }: { document: Document; others: Document[] }): VNode {
  const { number, credits, replaces } = document;
  const [failure, setFailure] = useState('');
  const creditNote = others.find((other) => other.credits === number);
  // A replacement that was itself corrected takes part in two corrections.
  const corrected = others.filter((other) => [credits, replaces, creditNote?.credits].includes(other.number));
  const downloads = (['pdf', 'ubl'] as const).map((format) => (
    <button
      onClick={() => void download(number, format).then(setFailure, (error: unknown) => setFailure(messageOf(error)))}
    >
      Download {format.toUpperCase()}
    </button>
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
  return <Loaded from={useLoad(loadDocument, id)}>{(loaded) => <Shown {...loaded} />}</Loaded>;
}
