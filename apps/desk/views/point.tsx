import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { unique } from '#basics';
import { dayAt, type Month, spanOfMonth, yearOf } from '#calendar';
import type { ListedContract } from '#contracts';
import { termsIn } from '#contracts/rules';
import { type Channel, CHANNELS } from '#metering/rules';
import type { MonthPeaks, PeakHour } from '#rating';
import type { TariffSummary } from '#tariffs';
import { api } from '../api';
import { Curve } from '../curve/curve';
import { type Sight, sightOfHour, spanOfYear, yearInSight } from '../curve/sight';
import { CHANNEL_NAMES, figure, NOTHING, shortMonth, shortTime } from '../format';
import { amend, href, type Parameters } from '../routing';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Choice, Facts, Heading, Panel } from '../ui/parts';
import { Table } from '../ui/table';
import { Advice } from './advice';
import { Billing } from './billing';
import { Notices } from './notices';

interface Known {
  contracts: ListedContract[];
  peaks: MonthPeaks[];
  tariffs: TariffSummary[];
}

async function loadPoint(point: string): Promise<Known> {
  const [{ items }, peaks, tariffs] = await Promise.all([api.contracts({ point }), api.peaks(point), api.tariffs()]);
  if (items.length + peaks.length === 0) throw new Error(`There is no metering point “${point}”.`);
  return { contracts: items, peaks, tariffs };
}

/** What the address asks for, or else the latest year of the usual channel. */
function firstSight(
  peaks: readonly MonthPeaks[],
  usual: Channel,
  { at = '', month = '', channel: asked }: Parameters,
): Sight {
  const channel = CHANNELS.find((name) => name === asked) ?? usual;
  if (Date.parse(at)) return sightOfHour(at, channel);
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(month)) return { ...spanOfMonth(month), channel };
  const latest = peaks
    .map((one) => one.month)
    .sort()
    .at(-1);
  return { ...spanOfYear(yearOf(/^\d{4}$/.test(month) ? month : (latest ?? dayAt(Date.now())))), channel };
}

function Peaks({ peaks, sight, look }: { peaks: MonthPeaks[]; sight: Sight; look: (sight: Sight) => void }): VNode {
  const [active, reactive] = sight.channel.endsWith('Import')
    ? (['activeImport', 'reactiveImport'] as const)
    : (['activeExport', 'reactiveExport'] as const);
  const year = yearInSight(sight);
  const rows = peaks.filter(({ month, channel }) => yearOf(month) === year && channel === active);
  const cell = (peak: PeakHour | null, channel: Channel): VNode | string =>
    peak ? (
      <button
        class="peak"
        title={`${peak.power}. Show on the curve`}
        onClick={() => {
          look(sightOfHour(peak.at, channel));
          document.querySelector<HTMLElement>('.plot')?.focus();
        }}
      >
        <span class="quiet">{shortTime(peak.at)}</span> <span>{figure(peak.power, 1)}</span>
      </button>
    ) : (
      NOTHING
    );
  const hours = (count: number): string => (count > 0 ? `${figure(count)} h` : NOTHING);
  return (
    <Panel title="Monthly peaks" note={`${CHANNEL_NAMES[active]}, ${year}`}>
      {rows.length === 0 ? (
        <Empty>There are no such readings in {year}.</Empty>
      ) : (
        <Table
          label="Monthly peaks"
          rows={rows}
          columns={[
            ['Month', ({ month }) => shortMonth(month)],
            ['kWh', ({ energy }) => figure(energy, 0), 'number'],
            ['Peak, kW', ({ peak }) => cell(peak, active), 'number'],
            rows.some(({ highLoadWindow }) => highLoadWindow) && [
              'In high load, kW',
              ({ highLoadPeak }) => cell(highLoadPeak, active),
              'number',
            ],
            rows.some(({ reactivePeak }) => reactivePeak) && [
              'Reactive, kVAr',
              (row) => cell(row.reactivePeak, reactive),
              'number',
            ],
            rows.some(({ estimatedHours }) => estimatedHours) && [
              'Estimated',
              (row) => hours(row.estimatedHours),
              'number',
            ],
            rows.some(({ missingHours }) => missingHours) && ['Missing', (row) => hours(row.missingHours), 'number'],
          ]}
        />
      )}
    </Panel>
  );
}

function Terms({ contract, month }: { contract: ListedContract; month: Month }): VNode {
  const { subscribedKw, subscribedWinterKw } = termsIn(contract, month);
  const kw = (value?: string): string | undefined => value && `${figure(value)} kW`;
  return (
    <Facts
      of={{
        Contract: contract.id,
        Customer: <a href={href('customer', { id: contract.customer })}>{contract.customer}, history</a>,
        'Metering point': contract.meteringPoint,
        Tariff: contract.tariff,
        Subscription: kw(subscribedKw),
        'In winter': kw(subscribedWinterKw),
        From: contract.from,
        Through: contract.through,
        State: contract.cancelled && 'Cancelled',
      }}
    />
  );
}

function Point({ point, contracts, peaks, tariffs, asked }: Known & { point: string; asked: Parameters }): VNode {
  const contract = contracts.find(({ id }) => id === asked.contract) ?? contracts[0];
  const channelOf = (of?: ListedContract): Channel => {
    if (!of) return peaks[0]?.channel ?? 'activeImport';
    return tariffs.find(({ id }) => id === of.tariff)?.direction === 'production' ? 'activeExport' : 'activeImport';
  };
  const [sight, look] = useState(() => firstSight(peaks, channelOf(contract), asked));
  const year = yearInSight(sight);

  const years = unique([year, ...peaks.map(({ month }) => yearOf(month))]).sort();
  return (
    <>
      <Heading
        title={contract?.customerDetails.name ?? `Point ${point}`}
        note={!contract && 'The point has readings, and no contract yet.'}
        tools={
          contracts.length > 1 && (
            <Choice
              label="Contract"
              options={contracts.map((one) => [one, `${one.id}, ${one.tariff}`] as const)}
              value={contract}
              onChoose={(one) => {
                amend({ contract: one.id });
                look({ ...sight, channel: channelOf(one) });
              }}
            />
          )
        }
      />
      {contract && <Terms contract={contract} month={`${year}-12`} />}
      <Curve point={point} years={years} sight={sight} look={look} />
      <div class="columns wide-first">
        <Peaks peaks={peaks} sight={sight} look={look} />
        {contract && <Billing key={contract.id} contract={contract.id} year={year} />}
      </div>
      {contract && (
        <>
          <Advice key={contract.id} contract={contract.id} year={year} />
          <Panel title="Notices">
            <Notices filter={{ contract: contract.id }} limit={10} />
          </Panel>
        </>
      )}
    </>
  );
}

export function PointView({ id = '', ...asked }: Parameters): VNode {
  return (
    <Loaded from={useLoad(loadPoint, id)}>
      {(known) => <Point {...known} point={id} asked={asked} key={[asked.at, asked.month].join()} />}
    </Loaded>
  );
}
