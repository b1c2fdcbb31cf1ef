import { chunks, groupBy, type Progress, unique } from '#basics';
import { type Day, dayAt, earliest, type Month } from '#calendar';
import { ContractRegistered, loadContracts, registrationBefore, runsIn } from '#contracts';
import { type LoggedEvent, readEvents, type Sql, type Store } from '#event-store';
import { loadStates } from '#invoicing';
import { pointMonthOf, streamsOfPoints } from '#metering';
import { loadRatingInputs, tariffNotices } from '#rating';
import { loadPriceList } from '#tariffs';
import { changesFor } from './changes';
import { lateChanges } from './rules/deadlines';
import type { Finding } from './rules/notice';

const POINTS_PER_BATCH = 500;

/** Looks at each point's months from the one given on, since a late January can make February's overrun a repeat. */
async function inReadings(sql: Sql, changedFrom: ReadonlyMap<string, Month>, today: Day): Promise<Finding[]> {
  const prices = await loadPriceList(sql);
  const contracts = (await loadContracts(sql, 'point', [...changedFrom.keys()])).filter(({ tariff }) =>
    prices.versionsOf(tariff).some(({ definition }) => Object.keys(definition.notices ?? {}).length > 0),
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

async function inRegistrations(store: Store, events: readonly LoggedEvent[]): Promise<Finding[]> {
  const prices = await store.read(loadPriceList);
  const findings: Finding[] = [];
  for (const { event, data: contract } of ContractRegistered.among(events)) {
    const registeredOn = dayAt(Date.parse(event.recordedAt));
    if (lateChanges(contract, undefined, registeredOn, prices).length === 0) continue;
    const place = await store.read((sql) => registrationBefore(sql, contract.id, event.revision));
    const [before] = await readEvents(store.log, place ? [place] : []);
    findings.push(...lateChanges(contract, before && ContractRegistered.read(before), registeredOn, prices));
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
