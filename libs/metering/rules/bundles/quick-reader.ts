import { HOUR_MS, MINUTE_MS, monthAt } from '#calendar';
import type { Draft, LoggedEvent } from '#event-store/rules';
import { ReadingsBundled, ReadingsRetracted, receivedIn, valuesIn } from '../events';
import { minuteOfMonth } from '../hours/hours';
import { type Channel, channelsOf, type Reading, type ReceivedReading } from '../reading';

/** The time that a reading's values or registers in one channel cover. */
interface Span {
  readonly event: Draft;
  readonly channel: Channel;
  /** Readings of different forms compete for any hour that they share. */
  readonly form: string;
  readonly fromMs: number;
  readonly untilMs: number;
}

function spansOf(event: Draft, { startMs: fromMs, minutes, wh, dials = {} }: ReceivedReading): Span[] {
  const spans = (lists: Reading['wh'], form: string): Span[] =>
    channelsOf(lists).map(([channel, { length }]) => ({
      event,
      channel,
      form,
      fromMs,
      untilMs: fromMs + length * minutes * MINUTE_MS,
    }));
  return [...spans(wh, String(minutes)), ...spans(dials, 'registers')];
}

/** Whether it matters how they rank. A register gives the hour before it too. */
function compete(earlier: Span, later: Span): boolean {
  return later.fromMs < earlier.untilMs + (earlier.form === later.form ? 0 : HOUR_MS);
}

/** Reads one stream's events with a long reading for each series of a bundle, except where readings compete. */
export function quickReaderOf(events: readonly LoggedEvent[]): (event: Draft) => ReceivedReading[] {
  if (events.some((event) => ReadingsRetracted.is(event)) || !events.some((event) => ReadingsBundled.is(event)))
    return receivedIn;
  const readings = new Map<Draft, ReceivedReading[]>(events.map((event) => [event, valuesIn(event)]));
  const all = [...readings].flatMap(([event, own]) => own.map((reading) => ({ event, reading })));
  // Registers of several meters, or of format 1, can give the same hour without meeting.
  if (all.some(({ reading }) => reading.registers ?? reading.meterId !== all[0]?.reading.meterId)) return receivedIn;
  const spans = all.flatMap(({ event, reading }) => spansOf(event, reading)).sort((a, b) => a.fromMs - b.fromMs);
  let open: Span[] = [];
  for (const span of spans) {
    // A month's first register is ranked in the month before too.
    if (span.form === 'registers' && minuteOfMonth(span.fromMs, monthAt(span.fromMs)) === 0)
      readings.delete(span.event);
    open = open.filter(({ untilMs }) => span.fromMs < untilMs + HOUR_MS);
    for (const other of open)
      if (other.channel === span.channel && compete(other, span))
        for (const { event } of [other, span]) readings.delete(event);
    open.push(span);
  }
  return (event) => readings.get(event) ?? receivedIn(event);
}
