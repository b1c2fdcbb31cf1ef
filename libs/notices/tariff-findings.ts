import { chunks, groupBy, type Progress, unique } from '#basics';
import { addMonths, type Day, dayAt, earliest, january, type Month, monthsBetween } from '#calendar';
import {
  type Contract,
  ContractRegistered,
  counterpartsOf,
  loadContracts,
  registrationBefore,
  runsIn,
  stintsOf,
} from '#contracts';
import { type LoggedEvent, readEvents, type Sql, type Store } from '#event-store';
import { loadStates } from '#invoicing';
import { pointMonthOf, streamsOfPoints } from '#metering';
import { type KnownMonth, loadKnownMonth, loadRatingInputs, tariffNotices } from '#rating';
import { loadPriceList } from '#tariffs';
import { changesFor } from './changes';
import { lateChanges } from './rules/deadlines';
import type { Finding } from './rules/notice';
import { alteredMonths, takenOverChange } from './rules/taken-over';

const POINTS_PER_BATCH = 500;

/** Looks at each point's months from the one given on, since a late January can make February's overrun a repeat. */
async function inReadings(sql: Sql, changedFrom: ReadonlyMap<string, Month>, today: Day): Promise<Finding[]> {
  const prices = await loadPriceList(sql);
  const contracts = (await loadContracts(sql, 'point', [...changedFrom.keys()])).filter((contract) =>
    stintsOf(contract)
      .flatMap(({ tariff }) => prices.versionsOf(tariff))
      .some(({ definition }) => Object.keys(definition.notices ?? {}).length > 0),
  );
  if (contracts.length === 0) return [];
  const streams = await streamsOfPoints(sql, unique(contracts.map(({ meteringPoint }) => meteringPoint)));
  const metered = groupBy(streams.map(pointMonthOf), ({ point }) => point);
  const statesOf = await loadStates(sql, unique(contracts.map(({ id }) => id)), '9999');
  const wanted = contracts.map((contract) => ({
    contract,
    state: statesOf(contract.id).contract,
    months: (metered.get(contract.meteringPoint) ?? [])
      .filter(({ point, month }) => month >= (changedFrom.get(point) ?? '') && runsIn(contract, month))
      .map(({ month }) => ({ month, purpose: 'notices' as const })),
  }));
  return (await loadRatingInputs(sql, prices, wanted)).flatMap(({ contract: { id, meteringPoint }, months, inputs }) =>
    months
      .flatMap(({ month }) => tariffNotices(inputs, month, today))
      .map((notice) => ({ ...notice, contract: id, meteringPoint })),
  );
}

async function inTakenOver(sql: Sql, before: Contract, after: Contract, revision: number): Promise<Finding[]> {
  const prices = await loadPriceList(sql);
  const altered = alteredMonths(before, after, prices);
  const [first, last] = [altered[0], altered.at(-1)];
  if (first === undefined || last === undefined) return [];
  const known = new Map<Month, KnownMonth>();
  // The year before is loaded too, since a formula may look back at it.
  for (const month of monthsBetween(addMonths(january(first), -13), last))
    known.set(month, await loadKnownMonth(sql, after, prices, month));
  const counterparts = counterpartsOf(after, await loadContracts(sql, 'point', [after.meteringPoint]), prices);
  return [takenOverChange({ before, after, revision }, altered, { prices, counterparts, known })].filter(
    (one) => one !== undefined,
  );
}

async function inRegistrations(store: Store, events: readonly LoggedEvent[]): Promise<Finding[]> {
  const prices = await store.read(loadPriceList);
  const findings: Finding[] = [];
  for (const { event, data: contract } of ContractRegistered.among(events)) {
    const registeredOn = dayAt(Date.parse(event.recordedAt));
    if (!contract.billFrom && lateChanges(contract, undefined, registeredOn, prices).length === 0) continue;
    const place = await store.read((sql) => registrationBefore(sql, contract.id, event.revision));
    const [before] = ContractRegistered.among(await readEvents(store.log, place ? [place] : [])).map(
      ({ data }) => data,
    );
    findings.push(...lateChanges(contract, before, registeredOn, prices));
    if (before) findings.push(...(await store.read((sql) => inTakenOver(sql, before, contract, event.revision))));
  }
  return findings;
}

/** What the tariffs say of the readings and contracts that have come since the last look. */
export async function* tariffFindings(store: Store, progress?: Progress): AsyncGenerator<Finding[]> {
  for await (const { months, kept: registered } of changesFor('tariffs', store, progress)) {
    const changedFrom = new Map<string, Month>();
    for (const { point, month } of months) changedFrom.set(point, earliest(month, changedFrom.get(point)));
    for (const { data } of ContractRegistered.among(registered)) changedFrom.set(data.meteringPoint, '');
    for (const some of chunks([...changedFrom], POINTS_PER_BATCH)) {
      yield await store.read((sql) => inReadings(sql, new Map(some), dayAt(store.clock())));
    }
    if (registered.length > 0) yield await inRegistrations(store, registered);
  }
}
