import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Replayed } from '#audit';
import type { EntryKind, TimelineEntry } from '#audit/rules';
import { groupBy } from '#basics';
import { dayAt, normalTimeText } from '#calendar';
import { api } from '../api';
import { addressText, clockTime, counted, longDay, numeral } from '../format';
import { href, type Parameters, setParameters } from '../routing';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Badge, Choice, ContractLink, Facts, Heading, Panel, Prose, Warnings } from '../ui/parts';

const GROUP_OF: Record<EntryKind, string> = {
  invoice: 'Documents',
  'credit-note': 'Documents',
  statement: 'Documents',
  stand: 'Decisions',
  compensation: 'Decisions',
  hold: 'Decisions',
  release: 'Decisions',
  approval: 'Decisions',
  waiver: 'Decisions',
  'manual-line': 'Decisions',
  instalments: 'Decisions',
  'review-limit': 'Decisions',
  readings: 'Readings',
  customer: 'Terms',
  contract: 'Terms',
  company: 'Terms',
  price: 'Terms',
  point: 'Terms',
  meter: 'Readings',
  outage: 'Readings',
};

function Entry(entry: TimelineEntry): VNode {
  const { kind, at, actor, text, reason, unbilled, contract, period, number, amount, balance } = entry;
  return (
    <li class={kind}>
      <div>
        {number ? <a href={href('document', { id: number })}>{text}</a> : text}{' '}
        {unbilled && <Badge tone="wait">Not billed</Badge>}
        {reason && (
          <p>
            <Prose text={reason} />
          </p>
        )}
        <p class="quiet">{[clockTime(at), actor, contract, period].filter(Boolean).join(' · ')}</p>
      </div>
      {amount && (
        <div class="amounts">
          <b>{numeral(amount)}</b>
          <p class="quiet">{numeral(balance)} in all</p>
        </div>
      )}
    </li>
  );
}

function Timeline({ timeline }: Replayed): VNode {
  const [group, choose] = useState<string | undefined>(undefined);
  const shown = timeline.filter(({ kind }) => !group || GROUP_OF[kind] === group).reverse();
  const options = [undefined, ...new Set(Object.values(GROUP_OF))].map((name) => [name, name ?? 'All'] as const);
  return (
    <Panel
      title="History"
      note="Latest first, by when it was recorded"
      tools={<Choice label="Show" options={options} value={group} onChoose={choose} />}
    >
      {shown.length === 0 && <Empty>Nothing of the kind had been recorded.</Empty>}
      {[...groupBy(shown, ({ at }) => dayAt(Date.parse(at)))].map(([day, entries]) => (
        <div class="day" key={day}>
          <h3>
            <button
              class="plain"
              title="Show all as known at the end of this day"
              onClick={() => setParameters({ on: day })}
            >
              {longDay(day)}
            </button>
          </h3>
          <ol>
            {entries.map((entry) => (
              <Entry {...entry} />
            ))}
          </ol>
        </div>
      ))}
    </Panel>
  );
}

function Summary({ customer, details, contracts, documents, balance, agrees }: Replayed): VNode {
  const links = contracts.map(({ id, meteringPoint, tariff }) => (
    <p>
      <ContractLink contract={id} meteringPoint={meteringPoint} /> {tariff}
    </p>
  ));
  const check = agrees ? <Badge tone="good">Agrees</Badge> : <Badge tone="bad">Differs</Badge>;
  return (
    <Facts
      of={{
        Customer: [customer, details?.orgNumber].filter(Boolean).join(' · '),
        Address: details && addressText(details),
        Contracts: links.length > 0 && links,
        'Billed in all, with VAT': `${numeral(balance)} SEK on ${counted(documents.length, 'document')}`,
        'Worked out again': documents.length > 0 && check,
      }}
    />
  );
}

export function CustomerView({ id = '', on = '' }: Parameters): VNode {
  const replayed = useLoad(api.replay, id, on && `${on}T23:59:59.999+01:00`);
  const control = (
    <>
      <label class="tools">
        As known on
        <input
          type="date"
          min="1990-01-01"
          max="2199-12-31"
          value={on}
          onChange={({ currentTarget }) => currentTarget.validity.valid && setParameters({ on: currentTarget.value })}
        />
      </label>
      <button aria-disabled={!on} onClick={() => setParameters({ on: undefined })}>
        Now
      </button>
    </>
  );
  return (
    <>
      <Heading title={replayed.value?.details?.name ?? `Customer ${id}`} tools={control} />
      <Loaded from={replayed}>
        {(history) => (
          <>
            <Warnings
              of={[
                history.asOf && `All that was recorded after ${normalTimeText(history.asOf)} is left out.`,
                history.damage && `Unbilled readings and prices are left out, since ${history.damage}.`,
              ]}
            />
            <Summary {...history} />
            <Timeline {...history} />
          </>
        )}
      </Loaded>
    </>
  );
}
