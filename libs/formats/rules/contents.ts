import { z } from 'zod';
import { kilo } from '#basics';
import { instantText, MINUTE_MS } from '#calendar';
import { CHANNELS, channelsOf, type PerChannel, type Reading, type Resolution, RESOLUTIONS } from '#metering/rules';

export const contentsSchema = z.object({
  points: z.int(),
  values: z.int().describe('A value that the file gives twice is counted twice.'),
  resolutionMinutes: z.array(z.literal(RESOLUTIONS)),
  from: z.string().nullable(),
  until: z.string().nullable(),
  energy: z.partialRecord(z.enum(CHANNELS), z.string()).describe('In kWh or kVArh.'),
});

export type Contents = z.infer<typeof contentsSchema>;

/** Sums up what a file holds. */
export class ContentsCounter {
  private values = 0;
  private readonly points = new Set<string>();
  private readonly resolutions = new Set<Resolution>();
  private readonly wh: PerChannel<number> = {};
  private fromMs = Infinity;
  private untilMs = -Infinity;

  add({ point, startMs, minutes, wh }: Reading): void {
    this.points.add(point);
    this.resolutions.add(minutes);
    this.fromMs = Math.min(this.fromMs, startMs);
    for (const [channel, values] of channelsOf(wh)) {
      let sum = 0;
      for (const value of values) {
        if (value === null) continue;
        sum += value;
        this.values++;
      }
      this.wh[channel] = (this.wh[channel] ?? 0) + sum;
      this.untilMs = Math.max(this.untilMs, startMs + values.length * minutes * MINUTE_MS);
    }
  }

  get contents(): Contents {
    return {
      points: this.points.size,
      values: this.values,
      resolutionMinutes: [...this.resolutions].sort((a, b) => a - b),
      from: this.values > 0 ? instantText(this.fromMs) : null,
      until: this.values > 0 ? instantText(this.untilMs) : null,
      energy: Object.fromEntries(channelsOf(this.wh).map(([channel, wh]) => [channel, kilo(wh).toFixed(3)])),
    };
  }
}
