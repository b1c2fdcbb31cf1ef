/** What is drawn under and over the curve. */
import type uPlot from 'uplot';
import { HOUR_MS } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import { colour } from '../ui/chart';
import type { Viewport } from './viewport';

export interface Scene {
  readonly hours: LoadCurve;
  /** Given when the viewport is short enough for them. */
  readonly quarters?: LoadCurve;
  readonly viewport: Viewport;
}

export function subscriptionsIn({ hours, viewport }: Scene): LoadCurve['subscriptions'] {
  return hours.subscriptions.filter(
    ({ channel, from, until }) =>
      channel === viewport.channel &&
      Date.parse(from) < viewport.end * HOUR_MS &&
      Date.parse(until) > viewport.first * HOUR_MS,
  );
}

/** Turns a time or a power into the canvas's own pixels, of which `devicePixelRatio` make one of the page's. */
type Scale = (value: number) => number;

/** Draws within the plotting area. */
function drawing(plot: uPlot, draw: (canvas: CanvasRenderingContext2D, x: Scale, y: Scale) => void): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  const scale = (name: string) => (value: number) => plot.valToPos(value, name, true);
  draw(ctx, scale('x'), scale('y'));
  ctx.restore();
}

function shade(plot: uPlot, name: string, stretches: readonly Stretch[], leastWidthPx: number): void {
  drawing(plot, (canvas, x) => {
    canvas.fillStyle = colour(name);
    for (const { from, until } of stretches) {
      const [left, right] = [x(Date.parse(from)), x(Date.parse(until))];
      canvas.fillRect(left, plot.bbox.top, Math.max(leastWidthPx * devicePixelRatio, right - left), plot.bbox.height);
    }
  });
}

export function drawHighLoad(plot: uPlot, { hours, viewport }: Scene): void {
  shade(plot, 'high-load', hours.channels[viewport.channel]?.highLoad ?? [], 0);
}

export function drawMarks(plot: uPlot, scene: Scene): void {
  const { hours, viewport } = scene;
  // One hour is a tenth of a pixel of a year, so these marks have a least width.
  shade(plot, 'estimated', hours.channels[viewport.channel]?.estimated ?? [], 3);
  shade(plot, 'suspect', hours.channels[viewport.channel]?.suspect ?? [], 3);
  shade(plot, 'missing', hours.channels[viewport.channel]?.missing ?? [], 3);
  drawing(plot, (canvas, x, y) => {
    canvas.lineWidth = 1.5 * devicePixelRatio;
    canvas.strokeStyle = colour('ink');
    for (const limit of ['kw', 'winterKw'] as const) {
      const dash = limit === 'kw' ? [6, 4] : [1.5, 3];
      canvas.setLineDash(dash.map((length) => length * devicePixelRatio));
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
    if (viewport.cursorMs !== undefined) {
      canvas.fillStyle = colour('ink');
      const middle = x(viewport.cursorMs + (scene.quarters ? HOUR_MS / 8 : HOUR_MS / 2));
      canvas.fillRect(middle, plot.bbox.top, devicePixelRatio, plot.bbox.height);
    }
    canvas.fillStyle = colour('billed');
    canvas.strokeStyle = colour('paper');
    for (const { at, power } of hours.billed.filter(({ channel }) => channel === viewport.channel)) {
      canvas.beginPath();
      canvas.arc(x(Date.parse(at) + HOUR_MS / 2), y(Number(power)), 5 * devicePixelRatio, 0, 2 * Math.PI);
      canvas.fill();
      canvas.stroke();
    }
  });
}
