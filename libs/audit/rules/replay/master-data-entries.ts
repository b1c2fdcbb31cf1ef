/** The timeline of the meters, outages and summed points behind a contract's hours. */
import { grouped } from '#basics';
import { HOUR_MS, instantText, normalTimeText, spanOfDays } from '#calendar';
import { type Contract, NO_END } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import {
  type Amending,
  type Installation,
  InstallationRegistered,
  type Lasting,
  OutageRegistered,
  overlap,
  PointRegistered,
} from '#metering/rules';
import { entryAt, type EntryKind, type TimelineEntry } from './entry';

function timeText({ fromMs, untilMs }: Lasting): string {
  const at = (ms: number): string => normalTimeText(instantText(ms));
  return `from ${at(fromMs)}${untilMs === undefined ? '' : ` until ${at(untilMs)}`}`;
}

/** Where else a meter has stood is not told, since that may be another customer's. */
function installationText(data: Amending<Installation>, isOwn: (one: Installation) => boolean): string | undefined {
  const { meter, meteringPoint, constant, was } = data;
  if (isOwn(data))
    return `Meter ${meter} at ${meteringPoint} ${timeText(data)}, with the constant ${grouped(String(constant))}`;
  return was && isOwn(was) ? `Meter ${was.meter} no longer counts at ${was.meteringPoint} ${timeText(was)}` : undefined;
}

/** `isUnbilled` says of an event that hours rest on it, and that no invoice does. */
export function masterDataEntries(
  contract: Contract,
  events: readonly LoggedEvent[],
  isUnbilled: (event: LoggedEvent) => boolean = () => false,
): TimelineEntry[] {
  const { first, end } = spanOfDays(contract.from, contract.through ?? NO_END);
  const sums = PointRegistered.among(events).filter(({ data }) => data.id === contract.meteringPoint);
  const points = [contract.meteringPoint, ...sums.flatMap(({ data }) => data.sumOf ?? [])];
  const isOwn = (one: Lasting & { meteringPoint: string; cancelled?: boolean }): boolean =>
    !one.cancelled &&
    points.includes(one.meteringPoint) &&
    overlap(one, { fromMs: first * HOUR_MS, untilMs: end * HOUR_MS });
  const entry = (event: LoggedEvent, kind: EntryKind, text: string | false | undefined): TimelineEntry[] =>
    text ? [entryAt(event, { kind, contract: contract.id, text }, isUnbilled(event))] : [];
  return [
    ...sums.flatMap(({ event, data: { id, sumOf, was } }) =>
      entry(
        event,
        'point',
        sumOf ? `${id} is the sum of ${sumOf.join(', ')}` : was?.sumOf && `${id} is no longer summed`,
      ),
    ),
    ...InstallationRegistered.among(events).flatMap(({ event, data }) =>
      entry(event, 'meter', installationText(data, isOwn)),
    ),
    ...OutageRegistered.among(events).flatMap(({ event, data }) => {
      const { id, was } = data;
      const ended = was && isOwn(was) && `Outage ${id} ${timeText(was)} no longer applies`;
      return entry(event, 'outage', isOwn(data) ? `Outage ${id} ${timeText(data)}` : ended);
    }),
  ];
}
