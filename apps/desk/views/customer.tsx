import type { ComponentChildren, VNode } from 'preact';
import type { Replayed } from '#audit';
import type { EntryKind, TimelineEntry } from '#audit/rules';
import { groupBy } from '#basics';
import { dayAt, FIRST_YEAR, LAST_YEAR, normalTimeText } from '#calendar';
import type { Document } from '#invoicing/rules';
import { api } from '../api';
import { clockTime, counted, kronor, longDay, numeral } from '../language/format';
import { t } from '../language/language';
import { addressText, DOCUMENTS, LABELS, type Names } from '../language/names';
import { href, type Parameters, setParameters } from '../routing';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Badge, Choice, ContractLink, Facts, Heading, Panel, Prose, Warnings } from '../ui/parts';
import { reasonOf } from './documents/correction';

const GROUPS = {
  documents: t('Documents', 'Fakturor'),
  decisions: t('Decisions', 'Beslut'),
  readings: t('Readings', 'Mätvärden'),
  terms: t('Terms', 'Villkor'),
};

const GROUP_OF: Record<EntryKind, keyof typeof GROUPS> = {
  invoice: 'documents',
  'credit-note': 'documents',
  statement: 'documents',
  stand: 'decisions',
  compensation: 'decisions',
  hold: 'decisions',
  release: 'decisions',
  approval: 'decisions',
  waiver: 'decisions',
  'manual-line': 'decisions',
  instalments: 'decisions',
  'review-limit': 'decisions',
  readings: 'readings',
  meter: 'readings',
  outage: 'readings',
  customer: 'terms',
  contract: 'terms',
  company: 'terms',
  price: 'terms',
  point: 'terms',
};

interface EntryProps {
  entry: TimelineEntry;
  document?: Document;
  lines: Names;
}

/** A run's reasons are the service's sentences. Any other is a person's own, and is shown as it was written. */
function whyOf({ entry: { text, reason }, document, lines }: EntryProps): ComponentChildren {
  if (document) return reasonOf(document);
  const isRuns = text.startsWith('Held: ') && text !== 'Held: disputed';
  return reason && isRuns ? <Prose text={reason} lines={lines} /> : reason;
}

function Entry(props: EntryProps): VNode {
  const { kind, at, actor, text, unbilled, contract, period, number, amount, balance } = props.entry;
  const said = <Prose text={text} lines={props.lines} />;
  return (
    <li class={kind}>
      <div>
        {number ? <a href={href('document', { id: number })}>{said}</a> : said}{' '}
        {unbilled && <Badge tone="wait">{t('Not billed', 'Inte fakturerat')}</Badge>}
        <p>{whyOf(props)}</p>
        <p class="quiet">{[clockTime(at), actor, contract, period].filter(Boolean).join(' · ')}</p>
      </div>
      {amount && (
        <div class="amounts">
          <b>{numeral(amount)}</b>
          <p class="quiet">{`${numeral(balance)} ${t('in all', 'totalt')}`}</p>
        </div>
      )}
    </li>
  );
}

function Timeline({ timeline, documents, show }: Replayed & { show?: string }): VNode {
  const group = Object.keys(GROUPS).find((name) => name === show);
  const shown = timeline.filter(({ kind }) => !group || GROUP_OF[kind] === group).reverse();
  const numbered = new Map<string | undefined, Document>(documents.map((one) => [one.number, one]));
  const lines = Object.fromEntries(
    documents.flatMap((one) => one.lines.map(({ code, description }) => [code, description])),
  );
  const choice = (
    <Choice
      label={LABELS.show}
      options={[[undefined, t('All', 'Allt')], ...Object.entries(GROUPS)]}
      value={group}
      onChoose={(to) => setParameters({ show: to })}
    />
  );
  const hint = t('Show all as known at the end of this day', 'Visa allt som det var känt vid dagens slut');
  return (
    <Panel
      title={t('History', 'Historik')}
      note={t('Latest first, by when it was recorded', 'Senast registrerat först')}
      tools={choice}
    >
      {shown.length === 0 && (
        <Empty>{t('Nothing of the kind had been recorded.', 'Inget sådant hade registrerats.')}</Empty>
      )}
      {[...groupBy(shown, ({ at }) => dayAt(Date.parse(at)))].map(([day, entries]) => (
        <div class="day" key={day}>
          <h3>
            <button class="plain" title={hint} onClick={() => setParameters({ on: day })}>
              {longDay(day)}
            </button>
          </h3>
          <ol>
            {entries.map((entry) => (
              <Entry entry={entry} document={numbered.get(entry.number)} lines={lines} />
            ))}
          </ol>
        </div>
      ))}
    </Panel>
  );
}

function Summary({ customer, details, contracts, documents, statements, balance, agrees }: Replayed): VNode {
  const links = contracts.map(({ id, meteringPoint, tariff }) => (
    <p>
      <ContractLink contract={id} meteringPoint={meteringPoint} /> {tariff}
    </p>
  ));
  const check = agrees ? (
    <Badge tone="good">{t('Agrees', 'Stämmer')}</Badge>
  ) : (
    <Badge tone="bad">{t('Differs', 'Avviker')}</Badge>
  );
  const billed = <a href={href('documents', { customer })}>{counted(documents.length, DOCUMENTS)}</a>;
  return (
    <Facts
      of={{
        [LABELS.customer]: [customer, details?.orgNumber].filter(Boolean).join(' · '),
        [t('Address', 'Adress')]: details && addressText(details),
        [t('Contracts', 'Avtal')]: links.length > 0 && links,
        [t('Billed in all, with VAT', 'Fakturerat totalt, med moms')]: [`${kronor(balance)} ${t('on', 'på')} `, billed],
        [t('Statements', 'Samlingsfakturor')]: statements.length > 0 && (
          <a href={href('statements', { customer })}>{numeral(statements.length)}</a>
        ),
        [t('Worked out again', 'Omräknat')]: documents.length > 0 && check,
      }}
    />
  );
}

function warningsOf({ asOf, damage }: Replayed): ComponentChildren[] {
  const time = asOf && normalTimeText(asOf);
  const leftOut = t('Unbilled readings and prices are left out: ', 'Ofakturerade mätvärden och priser visas inte: ');
  return [
    time && t(`All that was recorded after ${time} is left out.`, `Inget som registrerades efter ${time} visas.`),
    damage && (
      <span>
        {leftOut}
        <Prose text={damage} />
      </span>
    ),
  ];
}

export function CustomerView({ id = '', on = '', show }: Parameters): VNode {
  const replayed = useLoad(api.replay, id, on && `${on}T23:59:59.999+01:00`);
  const control = (
    <>
      <label class="tools">
        {t('As known on', 'Visa läget per')}
        <input
          type="date"
          min={`${FIRST_YEAR}-01-01`}
          max={`${LAST_YEAR}-12-31`}
          value={on}
          onChange={({ currentTarget }) => currentTarget.validity.valid && setParameters({ on: currentTarget.value })}
        />
      </label>
      <button aria-disabled={!on} onClick={() => setParameters({ on: undefined })}>
        {t('Now', 'Nu')}
      </button>
    </>
  );
  return (
    <>
      <Heading title={replayed.value?.details?.name ?? `${LABELS.customer} ${id}`} tools={control} />
      <Loaded from={replayed}>
        {(history) => (
          <>
            <Warnings of={warningsOf(history)} />
            <Summary {...history} />
            <Timeline {...history} show={show} />
          </>
        )}
      </Loaded>
    </>
  );
}
