import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Channel } from '#metering/rules';
import { clockTime, numeral, shortDay, shortMonth } from '../language/format';
import { axis, Chart, colour } from '../ui/chart';
import { drawMarks, drawHighLoad, type Scene, subscriptionsIn } from './marks';
import { around, type ViewportProps, yearShown } from './viewport';

const DOT_REACH_PX = 5;

export function powerAt(curve: LoadCurve | undefined, channel: Channel, ms: number): number | null {
  if (!curve) return null;
  const index = Math.floor((ms - Date.parse(curve.start)) / (curve.minutes * MINUTE_MS));
  return curve.channels[channel]?.powers[index] ?? null;
}

interface PlotProps extends Scene, ViewportProps {
  readonly onHover: (ms: number | undefined) => void;
}

export function stepMsOf({ quarters }: Scene): number {
  return quarters ? HOUR_MS / 4 : HOUR_MS;
}

function dataOf(props: PlotProps): uPlot.AlignedData {
  const { first, end, channel } = props.viewport;
  const stepMs = stepMsOf(props);
  const length = ((end - first) * HOUR_MS) / stepMs + 1;
  const times = Array.from({ length }, (_, index) => first * HOUR_MS + index * stepMs);
  // The last time only ends the last step.
  const powers = (curve?: LoadCurve): (number | null)[] =>
    times.map((ms) => powerAt(curve, channel, Math.min(ms, end * HOUR_MS - 1)));
  const hours = powers(props.hours);
  return [times, hours, powers(props.quarters), props.quarters ? hours : powers()];
}

function tickName(ms: number, gapMs: number): string {
  // Where the browser's own clock changes on the first of a month, uPlot puts that tick an hour early.
  if (gapMs >= 28 * DAY_MS) return shortMonth(ms + DAY_MS);
  return clockTime(ms) === '00:00' ? shortDay(ms) : clockTime(ms);
}

function optionsOf(now: () => PlotProps): Omit<uPlot.Options, 'width'> {
  const steps = { paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
  const highest = (): number => {
    const { hours, viewport } = now();
    const billed = hours.billed.filter(({ at, channel }) => {
      const hour = Date.parse(at) / HOUR_MS;
      return channel === viewport.channel && viewport.first <= hour && hour < viewport.end;
    });
    const subscribed = subscriptionsIn(now()).map(({ kw }) => Number(kw));
    return Math.max(1, ...subscribed, ...billed.map(({ power }) => Number(power)));
  };
  const select = (plot: uPlot): void => {
    const { viewport, moveTo } = now();
    const { left, width } = plot.select;
    const [from, until] = [plot.posToVal(left, 'x') / HOUR_MS, plot.posToVal(left + width, 'x') / HOUR_MS];
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 3) moveTo({ ...viewport, ...around((from + until) / 2, until - from, yearShown(viewport)) });
  };
  const timeAt = (plot: uPlot, offsetX: number): number => {
    const { hours, viewport } = now();
    const stepMs = stepMsOf(now());
    const ms = Math.max(viewport.first * HOUR_MS, Math.min(plot.posToVal(offsetX, 'x'), viewport.end * HOUR_MS - 1));
    // An hour can be much narrower than its dot, so the pointer snaps to a dot that is near.
    const billed = hours.billed.find(
      ({ at, channel }) =>
        channel === viewport.channel && Math.abs(plot.valToPos(Date.parse(at), 'x') - offsetX) < DOT_REACH_PX,
    );
    return billed ? Date.parse(billed.at) : Math.floor(ms / stepMs) * stepMs;
  };
  const follow = (plot: uPlot): void => {
    plot.over.addEventListener('mousemove', ({ offsetX }) => now().onHover(timeAt(plot, offsetX)));
    plot.over.addEventListener('mouseleave', () => now().onHover(undefined));
    plot.over.addEventListener('click', ({ offsetX }) =>
      now().moveTo({ ...now().viewport, cursorMs: timeAt(plot, offsetX) }, { isSlight: true }),
    );
  };
  return {
    height: 320,
    ms: 1,
    tzDate: (ms) => uPlot.tzDate(new Date(ms), 'Etc/GMT-1'),
    padding: [8, 24, 0, 0],
    scales: { y: { range: (_, __, max: number | null) => [0, 1.08 * Math.max(max ?? 0, highest())] } },
    axes: [
      axis({ size: 32, space: 70, values: (_, ticks, __, ___, gapMs) => ticks.map((ms) => tickName(ms, gapMs)) }),
      axis({ size: 60, values: (_, ticks) => ticks.map((power) => numeral(power)) }),
    ],
    series: [
      {},
      { ...steps, stroke: colour('curve'), fill: colour('under-curve'), width: 1 },
      { ...steps, stroke: colour('quarters'), width: 1 },
      // The hours are drawn again over their quarters, since it is hours that are billed.
      { ...steps, stroke: colour('accent'), width: 2 },
    ],
    cursor: { y: false, points: { show: false }, drag: { setScale: false } },
    hooks: {
      ready: [follow],
      setSelect: [select],
      drawClear: [(plot) => drawHighLoad(plot, now())],
      draw: [(plot) => drawMarks(plot, now())],
    },
  };
}

export function Plot(props: PlotProps): VNode {
  const [now, plot] = [useRef(props), useRef<uPlot | null>(null)];
  now.current = props;
  const { hours, quarters, viewport } = props;
  const data = useMemo(() => dataOf(props), [hours, quarters, viewport.first, viewport.end, viewport.channel]);
  // uPlot takes up new data in a microtask, and its scale must have moved first.
  useLayoutEffect(() => queueMicrotask(() => plot.current?.redraw(false)), [viewport.cursorMs]);
  return <Chart options={() => optionsOf(() => now.current)} data={data} plot={plot} />;
}
