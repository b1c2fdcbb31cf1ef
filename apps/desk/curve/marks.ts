/** What is drawn under and over the curve. */
import type uPlot from 'uplot';
import { HOUR_MS } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import { colour } from '../ui/chart';
import type { Sight } from './sight';

export interface Scene {
  readonly year: LoadCurve;
  readonly sight: Sight;
}

export function subscriptionsIn({ year, sight }: Scene): LoadCurve['subscriptions'] {
  return year.subscriptions.filter(
    ({ channel, from, until }) =>
      channel === sight.channel && Date.parse(from) < sight.end * HOUR_MS && Date.parse(until) > sight.first * HOUR_MS,
  );
}

/** Draws within the plotting area. `x` and `y` give the canvas's own pixels, of which `pixel` make one of the page's. */
function drawing(
  plot: uPlot,
  draw: (
    canvas: CanvasRenderingContext2D,
    x: (ms: number) => number,
    y: (power: number) => number,
    pixel: number,
  ) => void,
): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  draw(
    ctx,
    (ms) => plot.valToPos(ms, 'x', true),
    (power) => plot.valToPos(power, 'y', true),
    devicePixelRatio,
  );
  ctx.restore();
}

function shade(plot: uPlot, name: string, stretches: readonly Stretch[], leastWidth: number): void {
  drawing(plot, (canvas, x, _, pixel) => {
    canvas.fillStyle = colour(name);
    for (const { from, until } of stretches) {
      const [left, right] = [x(Date.parse(from)), x(Date.parse(until))];
      canvas.fillRect(left, plot.bbox.top, Math.max(leastWidth * pixel, right - left), plot.bbox.height);
    }
  });
}

export function drawWindow(plot: uPlot, { year, sight }: Scene): void {
  shade(plot, 'high-load', year.channels[sight.channel]?.highLoad ?? [], 0);
}

export function drawMarks(plot: uPlot, scene: Scene): void {
  const { year, sight } = scene;
  // One hour is a tenth of a pixel of a year, and must still be seen.
  shade(plot, 'estimated', year.channels[sight.channel]?.estimated ?? [], 3);
  shade(plot, 'missing', year.channels[sight.channel]?.missing ?? [], 3);
  drawing(plot, (canvas, x, y, pixel) => {
    canvas.lineWidth = 1.5 * pixel;
    canvas.strokeStyle = colour('ink');
    for (const [limit, dash] of [
      ['kw', [6, 4]],
      ['winterKw', [1.5, 3]],
    ] as const) {
      canvas.setLineDash(dash.map((length) => length * pixel));
      canvas.beginPath();
      let reached = '';
      for (const { from, until, [limit]: kw } of subscriptionsIn(scene)) {
        if (kw === undefined) continue;
        if (from === reached) canvas.lineTo(x(Date.parse(from)), y(Number(kw)));
        else canvas.moveTo(x(Date.parse(from)), y(Number(kw)));
        canvas.lineTo(x(Date.parse(until)), y(Number(kw)));
        reached = until;
      }
      canvas.stroke();
    }
    canvas.setLineDash([]);
    canvas.fillStyle = colour('billed');
    canvas.strokeStyle = colour('paper');
    for (const { at, power } of year.billed.filter(({ channel }) => channel === sight.channel)) {
      canvas.beginPath();
      canvas.arc(x(Date.parse(at) + HOUR_MS / 2), y(Number(power)), 5 * pixel, 0, 2 * Math.PI);
      canvas.fill();
      canvas.stroke();
    }
  });
}
