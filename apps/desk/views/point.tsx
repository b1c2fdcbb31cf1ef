import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { unique } from '#basics';
import { dayAt, type Month, spanOfMonth, yearOf } from '#calendar';
import type { ListedContract } from '#contracts';
import { stintAt, termsIn } from '#contracts/rules';
import { type Channel, CHANNELS } from '#metering/rules';
import type { MonthPeaks, PeakHour } from '#rating';
import type { TariffSummary } from '#tariffs';
import { api } from '../api';
import { Curve } from '../curve/curve';
import { spanOfYear, type Viewport, viewportOfHour, type ViewportProps, yearShown } from '../curve/viewport';
import { CHANNEL_NAMES, NOTHING, numeral, shortMonth, shortTime } from '../format';
import { href, type Parameters, setParameters } from '../routing';
import { Loaded, useLoad } from '../ui/loading';
import { Choice, Facts, Heading, Panel } from '../ui/parts';
import { Table } from '../ui/table';
import { Advice } from './advice';
import { Billing } from './billing';
import { Notices } from './notices';

interface PointData {
  contracts: ListedContract[];
  peaks: MonthPeaks[];
  tariffs: TariffSummary[];
}

async function loadPoint(point: string): Promise<PointData> {
  const [{ items }, peaks, tariffs] = await Promise.all([api.contracts({ point }), api.peaks(point), api.tariffs()]);
  if (items.length + peaks.length === 0) throw new Error(`There is no metering point “${point}”.`);
  return { contracts: items, peaks, tariffs };
}

/** What the address asks for, or else the latest year of the usual channel. */
function firstViewport(peaks: readonly MonthPeaks[], usual: Channel, asked: Parameters): Viewport {
  const { at = '', month = '' } = asked;
  const channel = CHANNELS.find((name) => name === asked.channel) ?? usual;
  if (Date.parse(at)) return viewportOfHour(at, channel);
  if (/^\d{4}-(0[1-9]|1[0-2])$/.test(month)) return { ...spanOfMonth(month), channel };
  const months = peaks.map((one) => one.month).sort();
  return { ...spanOfYear(yearOf(/^\d{4}$/.test(month) ? month : (months.at(-1) ?? dayAt(Date.now())))), channel };
}

function Peaks({ peaks, viewport, moveTo }: ViewportProps & { peaks: MonthPeaks[] }): VNode {
  const [active, reactive] = viewport.channel.endsWith('Import')
    ? (['activeImport', 'reactiveImport'] as const)
    : (['activeExport', 'reactiveExport'] as const);
  const year = yearShown(viewport);
  const rows = peaks.filter(({ month, channel }) => yearOf(month) === year && channel === active);
  const show = (peak: PeakHour, channel: Channel): void => {
    moveTo(viewportOfHour(peak.at, channel));
    document.querySelector<HTMLElement>('.plot')?.focus();
  };
  const cell = (peak: PeakHour | null, channel: Channel): VNode | string => {
    if (!peak) return NOTHING;
    return (
      <button class="peak" title={`${peak.power}. Show on the curve`} onClick={() => show(peak, channel)}>
        <span class="quiet">{shortTime(peak.at)}</span> <span>{numeral(peak.power, 1)}</span>
      </button>
    );
  };
  const has = (field: keyof MonthPeaks): boolean => rows.some((row) => row[field]);
  const hours = (count: number): string => (count > 0 ? `${numeral(count)} h` : NOTHING);
  return (
    <Panel title="Monthly peaks" note={`${CHANNEL_NAMES[active]}, ${year}`}>
      <Table
        label="Monthly peaks"
        rows={rows}
        empty={`There are no such readings in ${year}.`}
        columns={[
          ['Month', ({ month }) => shortMonth(month)],
          ['kWh', ({ energy }) => numeral(energy, 0), 'number'],
          ['Peak, kW', ({ peak }) => cell(peak, active), 'number'],
          has('highLoadWindow') && ['In high load, kW', (row) => cell(row.highLoadPeak, active), 'number'],
          has('reactivePeak') && ['Reactive, kVAr', (row) => cell(row.reactivePeak, reactive), 'number'],
          has('estimatedHours') && ['Estimated', (row) => hours(row.estimatedHours), 'number'],
          has('missingHours') && ['Missing', (row) => hours(row.missingHours), 'number'],
        ]}
      />
    </Panel>
  );
}

function Terms({ contract, month }: { contract: ListedContract; month: Month }): VNode {
  const { subscribedKw, subscribedWinterKw } = termsIn(contract, month);
  const kw = (value?: string): string | undefined => value && `${numeral(value)} kW`;
  return (
    <Facts
      of={{
        Contract: contract.id,
        Customer: <a href={href('customer', { id: contract.customer })}>{contract.customer}, history</a>,
        'Metering point': contract.meteringPoint,
        Tariff: stintAt(contract, month).tariff,
        Subscription: kw(subscribedKw),
        'In winter': kw(subscribedWinterKw),
        From: contract.from,
        Through: contract.through,
        State: contract.cancelled && 'Cancelled',
      }}
    />
  );
}

function Point({ point, contracts, peaks, tariffs, asked }: PointData & { point: string; asked: Parameters }): VNode {
  const contract = contracts.find(({ id }) => id === asked.contract) ?? contracts[0];
  const channelOf = (of?: ListedContract): Channel => {
    if (!of) return peaks[0]?.channel ?? 'activeImport';
    return tariffs.find(({ id }) => id === of.tariff)?.direction === 'production' ? 'activeExport' : 'activeImport';
  };
  const [viewport, moveTo] = useState(() => firstViewport(peaks, channelOf(contract), asked));
  const year = yearShown(viewport);
  const years = unique([year, ...peaks.map(({ month }) => yearOf(month))]).sort();
  const choose = (one: ListedContract): void => {
    setParameters({ contract: one.id });
    moveTo({ ...viewport, channel: channelOf(one) });
  };
  const options = contracts.map((one) => [one, `${one.id}, ${one.tariff}`] as const);
  return (
    <>
      <Heading
        title={contract?.customerDetails.name ?? `Point ${point}`}
        note={!contract && 'The point has readings, and no contract yet.'}
        tools={contracts.length > 1 && <Choice label="Contract" options={options} value={contract} onChoose={choose} />}
      />
      {contract && <Terms contract={contract} month={`${year}-12`} />}
      <Curve point={point} years={years} viewport={viewport} moveTo={moveTo} />
      <div class="columns wide-first">
        <Peaks peaks={peaks} viewport={viewport} moveTo={moveTo} />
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
      {(data) => <Point {...data} point={id} asked={asked} key={[asked.at, asked.month].join()} />}
    </Loaded>
  );
}
