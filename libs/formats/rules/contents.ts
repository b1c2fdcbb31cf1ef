import { z } from 'zod';
import { kilo } from '#basics';
import { instantText, MINUTE_MS } from '#calendar';
import {
  CHANNELS,
  channelsOf,
  countValues,
  type PerChannel,
  type Reading,
  type Resolution,
  RESOLUTIONS,
} from '#metering/rules';

export const contentsSchema = z.object({
  points: z.int(),
  meters: z.int().describe('How many meters it has raw readings of, which name no point.'),
  values: z.int().describe('Those between its registers are included. A value that it gives twice is counted twice.'),
  registers: z.int(),
  resolutionMinutes: z.array(z.literal(RESOLUTIONS)),
  from: z.string().nullable(),
  until: z.string().nullable(),
  energy: z
    .partialRecord(z.enum(CHANNELS), z.string())
    .describe('In kWh or kVArh. Raw readings are left out, since their constants are not known here.'),
});

export type Contents = z.infer<typeof contentsSchema>;

/** Sums up what a file holds. */
export class ContentsCounter {
  private values = 0;
  private registers = 0;
  private readonly points = new Set<string>();
  private readonly meters = new Set<string | undefined>();
  private readonly resolutions = new Set<Resolution>();
  private readonly wh: PerChannel<number> = {};
  private fromMs = Infinity;
  private untilMs = -Infinity;

  add({ point, meterId, startMs, minutes, wh, dials }: Reading): void {
    if (point === undefined) this.meters.add(meterId);
    else this.points.add(point);
    this.registers += countValues(dials);
    for (const [channel, values] of channelsOf(wh)) {
      this.resolutions.add(minutes);
      this.fromMs = Math.min(this.fromMs, startMs);
      let sum = 0;
      for (const value of values) {
        if (value === null) continue;
        sum += value;
        this.values++;
      }
      if (point !== undefined) this.wh[channel] = (this.wh[channel] ?? 0) + sum;
      this.untilMs = Math.max(this.untilMs, startMs + values.length * minutes * MINUTE_MS);
    }
  }

  get contents(): Contents {
    return {
      points: this.points.size,
      meters: this.meters.size,
      values: this.values,
      registers: this.registers,
      resolutionMinutes: [...this.resolutions].sort((a, b) => a - b),
      from: this.values > 0 ? instantText(this.fromMs) : null,
      until: this.values > 0 ? instantText(this.untilMs) : null,
      energy: Object.fromEntries(channelsOf(this.wh).map(([channel, wh]) => [channel, kilo(wh).toFixed(3)])),
    };
  }
}
