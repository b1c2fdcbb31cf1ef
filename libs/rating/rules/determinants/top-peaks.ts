import { type ChannelHours, isWhole, type HourSelection } from '#metering/rules';

interface Peak {
  /** The hour of the month. */
  readonly index: number;
  readonly watts: number;
  /** Its power times its weight in thousandths. */
  readonly weighted: number;
}

interface PeakRule {
  readonly top: number;
  readonly onePerDay: boolean;
  /** For each hour of the month, in thousandths. */
  readonly weights?: Uint16Array;
  /** If given, the candidates are quarters of an hour and this is their power. */
  readonly quarters?: Int32Array;
}

/** The highest few, highest first. Of equals, the earlier wins. */
export function topPeaks(
  channel: ChannelHours,
  { from, until, mask }: HourSelection,
  { top, onePerDay, weights, quarters }: PeakRule,
): Peak[] {
  const peaks: Peak[] = [];
  const perHour = quarters ? 4 : 1;
  const power = quarters ?? channel.wh;
  const end = Math.min(until, channel.used);
  let lowest = -1;
  for (let slot = from * perHour; slot < end * perHour; slot++) {
    const index = Math.floor(slot / perHour);
    const watts = power[slot] ?? 0;
    const weighted = watts * (weights?.[index] ?? 1000);
    if (weighted <= lowest || !isWhole(channel.state[index] ?? 0) || mask?.[index] === 0) continue;
    const rival = onePerDay ? peaks.findIndex((peak) => Math.floor(peak.index / 24) === Math.floor(index / 24)) : -1;
    if (weighted <= (peaks[rival]?.weighted ?? -1)) continue;
    if (rival >= 0) peaks.splice(rival, 1);
    peaks.splice(peaks.findLastIndex((peak) => peak.weighted >= weighted) + 1, 0, { index, watts, weighted });
    peaks.length = Math.min(peaks.length, top);
    lowest = peaks[top - 1]?.weighted ?? -1;
  }
  return peaks;
}
