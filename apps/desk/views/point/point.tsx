import type { VNode } from 'preact';
import { unique } from '#basics';
import { dayAt, firstDayOf, lastDayOf, yearOf } from '#calendar';
import type { ListedContract } from '#contracts';
import type { ListedPoint } from '#master-data';
import type { MonthPeaks } from '#rating';
import { api } from '../../api';
import { Curve } from '../../curve/curve';
import { addressOf, type Viewport, viewportAt, yearShown } from '../../curve/viewport';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { ApiError } from '../../requests';
import { type Parameters, setParameters } from '../../routing';
import { Loaded, useLoad } from '../../ui/loading';
import { Heading, Panel, Select } from '../../ui/parts';
import { Notices } from '../notices';
import { Advice } from './advice';
import { Billing } from './billing';
import { Meters, Outages } from './metering';
import { Peaks } from './peaks';
import { Terms } from './terms';

type Contract = ListedContract & { readonly isProduction: boolean };

interface PointData {
  point: ListedPoint;
  /** Consumption comes before production, and a later contract before an earlier one. */
  contracts: Contract[];
}

async function loadPoint(id: string): Promise<PointData> {
  const [{ items }, registered, tariffs] = await Promise.all([
    api.contracts({ point: id }),
    api.points({ point: id }),
    api.tariffs(),
  ]);
  if (items.length + registered.items.length === 0 && (await api.peaks(id)).length === 0)
    throw new ApiError(`there is no metering point "${id}"`, 404, 'not-found');
  const contracts = items
    .map((one) => ({
      ...one,
      isProduction: tariffs.some((tariff) => tariff.id === one.tariff && tariff.direction === 'production'),
    }))
    .sort((a, b) => +a.cancelled - +b.cancelled || +a.isProduction - +b.isProduction || b.from.localeCompare(a.from));
  return { point: registered.items[0] ?? { id }, contracts };
}

/** The one that is asked for, or that ran at the time asked for, or that runs today, or the latest. */
function contractShown(
  contracts: readonly Contract[],
  { contract, whole, at, from, month }: Parameters,
): Contract | undefined {
  const running = (first: string, last = first): Contract | undefined =>
    contracts.find((one) => !one.cancelled && one.from <= last && first <= (one.through ?? first));
  const [named, time] = [contracts.find(({ id }) => id === contract), at || from];
  if (named ?? whole) return named;
  if (time) return running(dayAt(Date.parse(time)));
  if (month?.includes('-')) return running(firstDayOf(month), lastDayOf(month));
  return running(dayAt(Date.now())) ?? contracts[0];
}

interface PageProps extends PointData {
  contract?: Contract;
  peaks: MonthPeaks[];
  asked: Parameters;
}

function ContractChoice({ contracts, contract }: Pick<PageProps, 'contracts' | 'contract'>): VNode {
  const nameOf = ({ id, customerDetails, from, through = '' }: Contract): string =>
    `${id}, ${customerDetails.name}, ${from} – ${through}`;
  const start = { from: undefined, until: undefined, at: undefined, month: undefined, channel: undefined };
  return (
    <Select
      label={LABELS.contract}
      options={[
        ...contracts.map((one) => [one.id, nameOf(one)] as const),
        ['', t('All of the point’s hours', 'Mätpunktens alla timmar')],
      ]}
      value={contract?.id ?? ''}
      onChoose={(id) =>
        setParameters({ ...start, notices: undefined, advice: undefined, contract: id, whole: id ? undefined : 'yes' })
      }
    />
  );
}

function Page({ point, contracts, contract, peaks, asked }: PageProps): VNode {
  const years = unique(peaks.map(({ month }) => yearOf(month))).sort();
  const usual = contract?.isProduction ? 'activeExport' : 'activeImport';
  const viewport = viewportAt(
    asked,
    contract ? usual : (peaks[0]?.channel ?? usual),
    years.at(-1) ?? yearOf(dayAt(Date.now())),
  );
  // The contract is written down too, since it would otherwise change with the time that is shown.
  const moveTo = (to: Viewport, options?: { isSlight?: boolean }): void =>
    setParameters({ contract: contract?.id, whole: contract ? undefined : 'yes', ...addressOf(to) }, options);
  const [view, year] = [{ viewport, moveTo }, yearShown(viewport)];
  return (
    <>
      <Heading
        title={contract?.customerDetails.name ?? `${LABELS.point} ${point.id}`}
        note={contracts.length === 0 && t('The point has no contract.', 'Mätpunkten har inget avtal.')}
        tools={contracts.length > 0 && <ContractChoice contracts={contracts} contract={contract} />}
      />
      <Terms point={point} contract={contract} span={viewport} />
      <Curve
        point={point.id}
        contract={contract?.id}
        document={asked.document}
        years={unique([...years, year]).sort()}
        {...view}
      />
      <div class="columns wide-first">
        <Peaks peaks={peaks} {...view} />
        {contract && <Billing contract={contract.id} year={year} />}
      </div>
      <div class="columns">
        <Meters point={point.id} {...view} />
        <Outages point={point.id} {...view} />
      </div>
      {contract && (
        <>
          <Advice contract={contract.id} years={years} asked={asked} />
          <Panel title={t('Notices', 'Aviseringar')}>
            <Notices filter={{ contract: contract.id }} limit={10} parameter="notices" />
          </Panel>
        </>
      )}
    </>
  );
}

function WithPeaks(props: Omit<PageProps, 'peaks'>): VNode {
  return (
    <Loaded from={useLoad(api.peaks, props.point.id, props.contract?.id)}>
      {(peaks) => <Page {...props} peaks={peaks} />}
    </Loaded>
  );
}

/** Another contract starts the page afresh, so that no figure of one customer's is ever shown under another's name. */
export function PointView({ id = '', ...asked }: Parameters): VNode {
  return (
    <Loaded from={useLoad(loadPoint, id)}>
      {(data) => {
        const contract = contractShown(data.contracts, asked);
        return <WithPeaks {...data} contract={contract} asked={asked} key={contract?.id ?? ''} />;
      }}
    </Loaded>
  );
}
