import type { VNode } from 'preact';
import { groupBy, type Paged, type PageRequest, unique } from '#basics';
import { firstDayOf, january, lastDayOf, normalTimeText } from '#calendar';
import type { EstimateReadings, ListedGap } from '#gaps';
import { api } from '../../api';
import { PointExcerpt } from '../../curve/excerpt';
import { counted, monthName, numeral, sentence, shortTime } from '../../language/format';
import { t } from '../../language/language';
import { channelName, LABELS, nameOf } from '../../language/names';
import { href } from '../../routing';
import { Action, ActionButton, expectAsShown } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { asProse } from '../../ui/parts';
import { PagedTable, Table, useOpenRows } from '../../ui/table';

/** The service looks through 200 points for each request. */
const MAX_REQUESTS = 25;

function Estimate(request: EstimateReadings['request'] & { point: string }): VNode {
  const dryRun = useLoad(api.estimate, { ...request, dryRun: true });
  const fill = async (): Promise<string> => {
    await expectAsShown(api.estimate({ ...request, dryRun: true }), dryRun.fresh);
    const gaps = counted((await api.estimate(request)).filledGaps, t(['gap', 'gaps'], ['lucka', 'luckor']));
    return t(
      `${gaps} filled with estimates, for the next run to bill.`,
      `Du har fyllt ${gaps} med beräknade värden, som nästa körning fakturerar.`,
    );
  };
  return (
    <Action
      title={`${t('Estimate readings at', 'Beräkna mätvärden på')} ${request.point}`}
      verb={t('Store the estimates', 'Spara värdena')}
      run={Boolean(dryRun.fresh?.filledGaps) && fill}
    >
      <p>
        {t(
          'An estimate counts until a real value comes. Where it decides a peak, the invoice waits for approval.',
          'Ett beräknat värde gäller tills ett uppmätt kommer. Avgör det en topp väntar fakturan på attest.',
        )}
      </p>
      <Loaded from={dryRun}>
        {({ filled, skipped }) => (
          <Table
            empty={t('Nothing is missing any longer.', 'Inget saknas längre.')}
            label={t('Estimates', 'Beräknade värden')}
            rows={[...filled, ...skipped]}
            columns={[
              [LABELS.channel, ({ channel }) => channelName(channel)],
              [LABELS.from, ({ from }) => shortTime(from)],
              [LABELS.until, ({ until }) => shortTime(until)],
              [
                t('Method', 'Metod'),
                (gap) =>
                  'cause' in gap
                    ? [t('Not filled. ', 'Fylls inte. '), asProse(gap.cause)]
                    : sentence(gap.methods.map(nameOf).join(', ')),
                'prose',
              ],
              [t('kWh or kVArh', 'kWh eller kVArh'), (gap) => numeral('energy' in gap ? gap.energy : null), 'number'],
            ]}
          />
        )}
      </Loaded>
    </Action>
  );
}

/** A year's last invoice needs all of the year's hours, so the gap that holds one may lie in an earlier month. */
export function EstimateForPeriod({ point, period }: { point: string; period: string }): VNode {
  return <Estimate point={point} from={firstDayOf(january(period))} through={lastDayOf(period)} />;
}

/** Goes on past points that have no gaps. */
async function loadGaps({ after }: PageRequest): Promise<Paged<ListedGap>> {
  let page = await api.gaps({ after });
  for (let requests = 1; page.items.length === 0 && page.next !== null && requests < MAX_REQUESTS; requests++)
    page = await api.gaps({ after: page.next });
  return page;
}

function holdsOf({ holds }: ListedGap): VNode[] {
  return [...groupBy(holds, ({ contract }) => contract)].map(([contract, own]) => {
    const ends = unique([own[0], own.at(-1)]).map((one) => monthName(one?.period ?? ''));
    return <p>{`${contract}, ${ends.join(' – ')}`}</p>;
  });
}

export function Gaps({ label }: { label: string }): VNode {
  const { button, isOpen } = useOpenRows();
  const keyOf = ({ point, channel, from }: ListedGap): string =>
    `${point} ${channelName(channel)} ${normalTimeText(from)}`;
  const actions = (gap: ListedGap): VNode => (
    <>
      {button(keyOf(gap))}
      <ActionButton
        label={t('Estimate', 'Beräkna')}
        on={keyOf(gap)}
        opens={<Estimate point={gap.point} from={gap.from} through={gap.until} />}
      />
    </>
  );
  const whereOf = ({ point, channel, from }: ListedGap): VNode[] => [
    <a href={href('point', { id: point, at: from, channel })}>{point}</a>,
    <p class="quiet">{channelName(channel)}</p>,
  ];
  return (
    <PagedTable
      label={label}
      load={loadGaps}
      filter={{}}
      empty={t('No hour is missing.', 'Ingen timme saknas.')}
      keyOf={keyOf}
      below={(gap) => isOpen(keyOf(gap)) && <PointExcerpt {...gap} />}
      columns={[
        [LABELS.point, whereOf],
        [LABELS.from, ({ from }) => normalTimeText(from)],
        [t('Hours', 'Timmar'), 'hours', 'number'],
        [t('Holds', 'Spärrar'), holdsOf, 'prose'],
        [LABELS.acts, actions, 'actions'],
      ]}
    />
  );
}
