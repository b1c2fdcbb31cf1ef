import type { VNode } from 'preact';
import { firstDayOf, HOUR_MS, lastDayOf, monthAt, monthsBetween, spanOfMonth } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Channel } from '#metering/rules';
import { api } from '../api';
import { shortMonth } from '../language/format';
import { t } from '../language/language';
import { channelName, LABELS } from '../language/names';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Choice, IconButton, Panel, Select } from '../ui/parts';
import { Figure } from './figure';
import { panned, spanOfYear, type ViewportProps, yearShown, zoomed } from './viewport';

/** Beyond this, quarters lie closer than a screen can show. */
const MAX_HOURS_OF_QUARTERS = 7 * 24;

interface Subject {
  readonly point: string;
  /** Only its hours are shown. */
  readonly contract?: string;
}

/** A document that has been credited is not among those that the curve marks, unless the user has come from it. */
export async function loadYear({ point, contract }: Subject, year: number, number?: string): Promise<LoadCurve> {
  const [curve, document] = await Promise.all([
    api.curve(point, { from: `${year}-01-01`, through: `${year}-12-31`, contract }),
    number ? api.document(number) : undefined,
  ]);
  if (!document || document.contract !== contract) return curve;
  const own = document.lines.flatMap(({ hours = [], code, description, amount }) =>
    hours.map((hour) => ({ ...hour, document: document.number, code, description, amount })),
  );
  return { ...curve, billed: [...own, ...curve.billed.filter((hour) => hour.document !== number)] };
}

/** Loads whole months, so that panning seldom needs another request. */
async function loadQuarters({ point, contract }: Subject, months: false | [string, string]): Promise<LoadCurve | null> {
  if (!months) return null;
  return api.curve(point, { from: firstDayOf(months[0]), through: lastDayOf(months[1]), step: 'quarter', contract });
}

export function WithQuarters({
  subject,
  hours,
  viewport,
  moveTo,
}: ViewportProps & { subject: Subject; hours: LoadCurve }): VNode {
  const isShort = viewport.end - viewport.first <= MAX_HOURS_OF_QUARTERS;
  const months: [string, string] = [monthAt(viewport.first * HOUR_MS), monthAt(viewport.end * HOUR_MS - 1)];
  const loaded = useLoad(loadQuarters, subject, isShort && months);
  return (
    <>
      <Figure hours={hours} quarters={(isShort && loaded.value) || undefined} viewport={viewport} moveTo={moveTo} />
      {loaded.error !== undefined && <Loaded from={loaded}>{() => null}</Loaded>}
    </>
  );
}

function RangeControls({ years, viewport, moveTo }: ViewportProps & { years: readonly number[] }): VNode {
  const { channel } = viewport;
  const year = yearShown(viewport);
  const spans = new Map([
    [LABELS.year, spanOfYear(year)],
    ...monthsBetween(`${year}-01`, `${year}-12`).map((month) => [shortMonth(month), spanOfMonth(month)] as const),
  ]);
  return (
    <>
      <Select
        label={LABELS.year}
        options={years.map((one) => [String(one), one])}
        value={String(year)}
        onChoose={(to) => moveTo({ channel, ...spanOfYear(Number(to)) })}
      />
      <Choice
        label={t('Range', 'Tidsspann')}
        options={[...spans].map(([name, span]) => [span, name] as const)}
        value={[...spans.values()].find(({ first, end }) => first === viewport.first && end === viewport.end)}
        onChoose={(span) => moveTo({ channel, ...span })}
      />
      <div class="choice">
        <IconButton name={t('Earlier', 'Tidigare')} icon="‹" onClick={() => moveTo(panned(viewport, -0.5))} />
        <IconButton name={t('Zoom out', 'Zooma ut')} icon="−" onClick={() => moveTo(zoomed(viewport, 3))} />
        <IconButton name={t('Zoom in', 'Zooma in')} icon="+" onClick={() => moveTo(zoomed(viewport, 1 / 3))} />
        <IconButton name={t('Later', 'Senare')} icon="›" onClick={() => moveTo(panned(viewport, 0.5))} />
      </div>
    </>
  );
}

interface CurveProps extends Subject, ViewportProps {
  readonly document?: string;
  readonly years: readonly number[];
}

export function Curve({ point, contract, document, years, ...view }: CurveProps): VNode {
  const [{ viewport, moveTo }, subject] = [view, { point, contract }];
  const year = useLoad(loadYear, subject, yearShown(viewport), document);
  const channels = Object.keys(year.value?.channels ?? {}) as Channel[];
  const choice = channels.length > 1 && (
    <Select
      label={LABELS.channel}
      options={channels.map((channel) => [channel, channelName(channel)])}
      value={viewport.channel}
      onChoose={(channel) => moveTo({ ...viewport, channel })}
    />
  );
  const none = <Empty>{t('The point has no readings.', 'Mätpunkten har inga mätvärden.')}</Empty>;
  return (
    <Panel title={t('Load curve', 'Lastkurva')} note={choice} tools={<RangeControls years={years} {...view} />}>
      <Loaded from={year}>
        {(hours) => (channels.length > 0 ? <WithQuarters subject={subject} hours={hours} {...view} /> : none)}
      </Loaded>
    </Panel>
  );
}
