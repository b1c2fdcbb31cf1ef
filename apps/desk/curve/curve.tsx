import type { VNode } from 'preact';
import { dayAt, firstDayOf, HOUR_MS, lastDayOf, monthAt, monthsBetween, spanOfMonth } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import type { Channel } from '#metering/rules';
import { api } from '../api';
import { CHANNEL_NAMES, clockTime, figure, longDay, powerUnit, shortMonth } from '../format';
import { Legend } from '../ui/chart';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { Badge, Choice, DocumentLink, Panel } from '../ui/parts';
import { type Scene, subscriptionsIn } from './marks';
import { Plot, powerAt } from './plot';
import { panned, type Sight, spanOfYear, stepped, yearInSight, zoomed } from './sight';

/** Beyond this, quarters lie closer than a screen can show. */
const MAX_HOURS_OF_QUARTERS = 7 * 24;

interface CurveProps {
  point: string;
  years: readonly number[];
  sight: Sight;
  look: (sight: Sight) => void;
}

/** Whole months, so that panning seldom asks for more. */
async function loadQuarters(point: string, months: false | [string, string]): Promise<LoadCurve | null> {
  return months
    ? api.curve(point, { from: firstDayOf(months[0]), through: lastDayOf(months[1]), step: 'quarter' })
    : null;
}

function Readout({ year, quarters, sight }: Scene & { quarters?: LoadCurve }): VNode {
  const { cursorMs, channel } = sight;
  if (cursorMs === undefined) {
    return (
      <span class="quiet">
        {longDay(sight.first * HOUR_MS)} to {longDay(sight.end * HOUR_MS - 1)}, on normal time (UTC+1). Drag to zoom.
      </span>
    );
  }
  const hourMs = Math.floor(cursorMs / HOUR_MS) * HOUR_MS;
  const isIn = (stretches: readonly Stretch[] = []): boolean =>
    stretches.some(({ from, until }) => Date.parse(from) <= hourMs && hourMs < Date.parse(until));
  const power = (curve: LoadCurve): string => `${figure(powerAt(curve, channel, cursorMs))} ${powerUnit(channel)}`;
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
      {isIn(year.channels[channel]?.missing) && <Badge tone="bad">Missing</Badge>}
      {billed.map(({ description, amount, document }) => (
        <span class="billed-as">
          {description} {figure(amount)} on <DocumentLink number={document} />
        </span>
      ))}
    </>
  );
}

function Year({ point, year, sight, look }: CurveProps & Scene): VNode {
  const isShort = sight.end - sight.first <= MAX_HOURS_OF_QUARTERS;
  const loaded = useLoad(
    loadQuarters,
    point,
    isShort && [monthAt(sight.first * HOUR_MS), monthAt(sight.end * HOUR_MS - 1)],
  );
  const quarters = (isShort && loaded.value) || undefined;
  const stepMs = quarters ? HOUR_MS / 4 : HOUR_MS;
  const whole = { channel: sight.channel, ...spanOfYear(yearInSight(sight)) };
  const keys = new Map([
    ['ArrowLeft', stepped(sight, -stepMs)],
    ['ArrowRight', stepped(sight, stepMs)],
    ['PageUp', panned(sight, -1)],
    ['PageDown', panned(sight, 1)],
    ['+', zoomed(sight, 1 / 3)],
    ['-', zoomed(sight, 3)],
    ['0', whole],
  ]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = keys.get(event.key);
    if (!next || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    look(next);
  };
  const subscriptions = subscriptionsIn({ year, sight });
  const unit = powerUnit(sight.channel);
  return (
    <>
      <p class="readout" role="status" aria-label="Readout">
        <Readout year={year} quarters={quarters} sight={sight} />
      </p>
      <div
        class="plot"
        role="application"
        tabIndex={0}
        aria-label="Load curve. The arrows step, plus and minus zoom, Page Up and Page Down pan, and 0 shows the year."
        onKeyDown={onKeyDown}
        onDblClick={() => look(whole)}
      >
        <Plot year={year} quarters={quarters} sight={sight} look={look} />
      </div>
      <footer class="tools">
        <Legend
          of={{
            hours: `Hour’s mean, ${unit}`,
            quarters: quarters !== undefined && 'Quarter’s mean',
            subscription: subscriptions.length > 0 && 'Subscription',
            winter: subscriptions.some(({ winterKw }) => winterKw) && 'Winter subscription',
            'high-load': Boolean(year.channels[sight.channel]?.highLoad.length) && 'High load',
            billed: 'Billed peak',
            estimated: 'Estimated or corrected',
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

function Steering({ years, sight, look }: CurveProps): VNode {
  const { channel } = sight;
  const year = yearInSight(sight);
  const spans = new Map([
    ['Year', spanOfYear(year)],
    ...monthsBetween(`${year}-01`, `${year}-12`).map((month) => [shortMonth(month), spanOfMonth(month)] as const),
  ]);
  const move = (name: string, sign: string, to: Sight): VNode => (
    <button aria-label={name} title={name} onClick={() => look(to)}>
      {sign}
    </button>
  );
  return (
    <>
      <select
        aria-label="Year"
        value={year}
        onChange={({ currentTarget }) => look({ channel, ...spanOfYear(Number(currentTarget.value)) })}
      >
        {years.map((one) => (
          <option value={one}>{one}</option>
        ))}
      </select>
      <Choice
        label="Range"
        options={[...spans].map(([name, span]) => [span, name] as const)}
        value={[...spans.values()].find(({ first, end }) => first === sight.first && end === sight.end)}
        onChoose={(span) => look({ channel, ...span })}
      />
      <div class="choice">
        {move('Earlier', '‹', panned(sight, -0.5))}
        {move('Zoom out', '−', zoomed(sight, 3))}
        {move('Zoom in', '+', zoomed(sight, 1 / 3))}
        {move('Later', '›', panned(sight, 0.5))}
      </div>
    </>
  );
}

export function Curve(props: CurveProps): VNode {
  const { point, sight, look } = props;
  const { first, end } = spanOfYear(yearInSight(sight));
  const year = useLoad(api.curve, point, { from: dayAt(first * HOUR_MS), through: dayAt(end * HOUR_MS - 1) });
  const channels = Object.keys(year.value?.channels ?? {}) as Channel[];
  const choice = channels.length > 1 && (
    <select
      aria-label="Channel"
      value={sight.channel}
      onChange={({ currentTarget }) => look({ ...sight, channel: currentTarget.value as Channel })}
    >
      {channels.map((channel) => (
        <option value={channel}>{CHANNEL_NAMES[channel]}</option>
      ))}
    </select>
  );
  return (
    <Panel title="Load curve" note={choice} tools={<Steering {...props} />}>
      <Loaded from={year}>
        {(curve) =>
          channels.length > 0 ? <Year {...props} year={curve} /> : <Empty>The point has no readings.</Empty>
        }
      </Loaded>
    </Panel>
  );
}
