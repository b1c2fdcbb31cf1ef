import type { VNode } from 'preact';
import { dayAt, firstDayOf, HOUR_MS, lastDayOf, monthAt, monthsBetween, spanOfMonth } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import type { Channel } from '#metering/rules';
import { api } from '../api';
import { CHANNEL_NAMES, clockTime, longDay, numeral, powerUnit, shortMonth } from '../format';
import { Legend } from '../ui/chart';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Badge, Choice, DocumentLink, IconButton, Panel, Select } from '../ui/parts';
import { type Scene, subscriptionsIn } from './marks';
import { Plot, powerAt } from './plot';
import { panned, spanOfYear, stepped, type ViewportProps, yearShown, zoomed } from './viewport';

/** Beyond this, quarters lie closer than a screen can show. */
const MAX_HOURS_OF_QUARTERS = 7 * 24;

interface CurveProps extends ViewportProps {
  point: string;
  years: readonly number[];
}

/** Loads whole months, so that panning seldom needs another request. */
async function loadQuarters(point: string, months: false | [string, string]): Promise<LoadCurve | null> {
  if (!months) return null;
  return api.curve(point, { from: firstDayOf(months[0]), through: lastDayOf(months[1]), step: 'quarter' });
}

function Readout({ year, quarters, viewport }: Scene & { quarters?: LoadCurve }): VNode {
  const { first, end, cursorMs, channel } = viewport;
  if (cursorMs === undefined) {
    return (
      <span class="quiet">
        {longDay(first * HOUR_MS)} to {longDay(end * HOUR_MS - 1)}, on normal time (UTC+1). Drag to zoom.
      </span>
    );
  }
  const hourMs = Math.floor(cursorMs / HOUR_MS) * HOUR_MS;
  const isIn = (stretches: readonly Stretch[] = []): boolean =>
    stretches.some(({ from, until }) => Date.parse(from) <= hourMs && hourMs < Date.parse(until));
  const power = (curve: LoadCurve): string => `${numeral(powerAt(curve, channel, cursorMs))} ${powerUnit(channel)}`;
  const billed = year.billed.filter((hour) => hour.channel === channel && Date.parse(hour.at) === hourMs);
  return (
    <>
      <span>
        {longDay(hourMs)} {clockTime(hourMs)}–{clockTime(hourMs + HOUR_MS)}: <b>{power(year)}</b>
      </span>
      {quarters && (
        <span class="quiet">
          quarter from {clockTime(cursorMs)}: {power(quarters)}
        </span>
      )}
      {isIn(year.channels[channel]?.highLoad) && <Badge>High load</Badge>}
      {isIn(year.channels[channel]?.estimated) && <Badge tone="wait">Estimated or corrected</Badge>}
      {year.channels[channel]?.suspect.map(
        (suspect) => isIn([suspect]) && <Badge tone="wait">Suspect: {suspect.check}</Badge>,
      )}
      {isIn(year.channels[channel]?.missing) && <Badge tone="bad">Missing</Badge>}
      {billed.map(({ description, amount, document }) => (
        <span class="billed-as">
          {description} {numeral(amount)} on <DocumentLink number={document} />
        </span>
      ))}
    </>
  );
}

function Year({ point, year, viewport, moveTo }: CurveProps & Scene): VNode {
  const isShort = viewport.end - viewport.first <= MAX_HOURS_OF_QUARTERS;
  const months: [string, string] = [monthAt(viewport.first * HOUR_MS), monthAt(viewport.end * HOUR_MS - 1)];
  const loaded = useLoad(loadQuarters, point, isShort && months);
  const quarters = (isShort && loaded.value) || undefined;
  const stepMs = quarters ? HOUR_MS / 4 : HOUR_MS;
  const whole = { channel: viewport.channel, ...spanOfYear(yearShown(viewport)) };
  const keys = new Map([
    ['ArrowLeft', stepped(viewport, -stepMs)],
    ['ArrowRight', stepped(viewport, stepMs)],
    ['PageUp', panned(viewport, -1)],
    ['PageDown', panned(viewport, 1)],
    ['+', zoomed(viewport, 1 / 3)],
    ['-', zoomed(viewport, 3)],
    ['0', whole],
  ]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = keys.get(event.key);
    if (!next || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    moveTo(next);
  };
  const subscriptions = subscriptionsIn({ year, viewport });
  const unit = powerUnit(viewport.channel);
  return (
    <>
      <p class="readout" role="status" aria-label="Readout">
        <Readout year={year} quarters={quarters} viewport={viewport} />
      </p>
      <div
        class="plot"
        role="application"
        tabIndex={0}
        aria-label="Load curve. The arrows step, plus and minus zoom, Page Up and Page Down pan, and 0 shows the year."
        onKeyDown={onKeyDown}
        onDblClick={() => moveTo(whole)}
      >
        <Plot year={year} quarters={quarters} viewport={viewport} moveTo={moveTo} />
      </div>
      <footer class="tools">
        <Legend
          of={{
            hours: `Hour’s mean, ${unit}`,
            quarters: quarters !== undefined && 'Quarter’s mean',
            subscription: subscriptions.length > 0 && 'Subscription',
            winter: subscriptions.some(({ winterKw }) => winterKw) && 'Winter subscription',
            'high-load': Boolean(year.channels[viewport.channel]?.highLoad.length) && 'High load',
            billed: 'Billed peak',
            estimated: 'Estimated or corrected',
            suspect: Boolean(year.channels[viewport.channel]?.suspect.length) && 'Suspect',
            missing: 'Missing',
          }}
        />
        <span class="quiet keys">
          <kbd>←</kbd> <kbd>→</kbd> step <kbd>+</kbd> <kbd>-</kbd> zoom <kbd>0</kbd> year
        </span>
      </footer>
      {loaded.error !== undefined && <Loaded from={loaded}>{() => null}</Loaded>}
    </>
  );
}

function RangeControls({ years, viewport, moveTo }: CurveProps): VNode {
  const { channel } = viewport;
  const year = yearShown(viewport);
  const spans = new Map([
    ['Year', spanOfYear(year)],
    ...monthsBetween(`${year}-01`, `${year}-12`).map((month) => [shortMonth(month), spanOfMonth(month)] as const),
  ]);
  return (
    <>
      <Select
        label="Year"
        options={years.map((one) => [String(one), one])}
        value={String(year)}
        onChoose={(to) => moveTo({ channel, ...spanOfYear(Number(to)) })}
      />
      <Choice
        label="Range"
        options={[...spans].map(([name, span]) => [span, name] as const)}
        value={[...spans.values()].find(({ first, end }) => first === viewport.first && end === viewport.end)}
        onChoose={(span) => moveTo({ channel, ...span })}
      />
      <div class="choice">
        <IconButton name="Earlier" icon="‹" onClick={() => moveTo(panned(viewport, -0.5))} />
        <IconButton name="Zoom out" icon="−" onClick={() => moveTo(zoomed(viewport, 3))} />
        <IconButton name="Zoom in" icon="+" onClick={() => moveTo(zoomed(viewport, 1 / 3))} />
        <IconButton name="Later" icon="›" onClick={() => moveTo(panned(viewport, 0.5))} />
      </div>
    </>
  );
}

export function Curve(props: CurveProps): VNode {
  const { point, viewport, moveTo } = props;
  const { first, end } = spanOfYear(yearShown(viewport));
  const year = useLoad(api.curve, point, { from: dayAt(first * HOUR_MS), through: dayAt(end * HOUR_MS - 1) });
  const channels = Object.keys(year.value?.channels ?? {}) as Channel[];
  const choice = channels.length > 1 && (
    <Select
      label="Channel"
      options={channels.map((channel) => [channel, CHANNEL_NAMES[channel]])}
      value={viewport.channel}
      onChoose={(channel) => moveTo({ ...viewport, channel })}
    />
  );
  return (
    <Panel title="Load curve" note={choice} tools={<RangeControls {...props} />}>
      <Loaded from={year}>
        {(curve) =>
          channels.length > 0 ? <Year {...props} year={curve} /> : <Empty>The point has no readings.</Empty>
        }
      </Loaded>
    </Panel>
  );
}
