/** Why a contract is refused. Each cause names its field, the date at issue and any other contract involved. */
import { groupBy, quoted, unique } from '#basics';
import { firstDayOf, latest, monthOf, yearOf } from '#calendar';
import { holds, type PriceList, type Tariff } from '#tariffs/rules';
import { type Change, type Contract, runsIn, runsOn, termsIn } from './contract';

/** The changes that give `subscribedKw` a new value. */
export function newSubscriptions({ subscribedKw, changes }: Contract): Change[] {
  const stated = changes.filter((change) => change.subscribedKw !== undefined);
  return stated.filter((change, index) => change.subscribedKw !== (stated[index - 1]?.subscribedKw ?? subscribedKw));
}

function* subscriptionFaults(contract: Contract, tariffOn: (day: string) => Tariff): Generator<string> {
  const changes = newSubscriptions(contract);
  for (const [index, { from, agreement }] of changes.entries()) {
    if (agreement !== undefined) continue;
    const rule = tariffOn(from).definition.contracts?.newSubscription;
    const before = changes[index - 1];
    if (rule === 'january' && !from.endsWith('-01-01')) {
      yield `changes: a new subscribedKw on ${from} needs an agreement, since ${contract.tariff} allows one only on 1 January`;
    }
    if (rule === 'once-a-year' && before && yearOf(before.from) === yearOf(from)) {
      yield `changes: a new subscribedKw on ${from} needs an agreement, since it is the second that year, after ${before.from}`;
    }
  }
}

/** Holds the terms against the tariff on the first day, and on each day that either of them changes. */
function* termFaults(contract: Contract, prices: PriceList): Generator<string> {
  const versions = prices.versionsOf(contract.tariff).map(({ definition }) => firstDayOf(definition.from));
  const later = [...versions, ...contract.changes.map(({ from }) => from)].filter(
    (day) => day > contract.from && runsIn(contract, monthOf(day)),
  );
  for (const day of [contract.from, ...later.sort()]) {
    const month = monthOf(day);
    const [tariff, terms] = [prices.get(contract.tariff, month), termsIn(contract, month)];
    const lacking = tariff.parameters.filter((name) => terms[name] === undefined);
    if (lacking.length > 0)
      return yield* lacking.map((name) => `${name}: is missing, and ${contract.tariff} uses it from ${day}`);
    const broken = tariff.definition.contracts?.requires?.find(
      ({ that }) => !holds(that, tariff.scopeOfTerms(month, terms)),
    );
    if (broken) yield `${broken.otherwise} (${contract.tariff}, from ${day})`;
  }
}

function* contradictions({ changes }: Contract): Generator<string> {
  for (const [day, sameDay] of groupBy(changes, ({ from }) => from)) {
    for (const field of ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'vatLiable'] as const) {
      if (unique(sameDay.flatMap((change) => change[field] ?? [])).length > 1)
        yield `changes: ${field} is given two values on ${day}`;
    }
  }
}

/** What is wrong with a contract in itself, or as an amendment of `before`. */
export function* faultsOf(contract: Contract, before: Contract | undefined, prices: PriceList): Generator<string> {
  for (const field of ['tariff', 'meteringPoint'] as const) {
    if (before && before[field] !== contract[field]) {
      yield `${field}: cannot be amended from ${before[field]} to ${contract[field]}; cancel or end this contract and add another`;
    }
  }
  const { tariff, from, through } = contract;
  if (through !== undefined && through < from) yield `through: ${through} is before from, ${from}`;
  yield* contradictions(contract);
  const [first] = prices.versionsOf(tariff);
  if (!first) {
    yield `tariff: there is no tariff ${quoted(tariff)}; \`elnota tariffs list\` shows those that there are`;
  } else if (monthOf(from) < first.definition.from) {
    yield `from: ${from} is before the first day of ${tariff}, ${firstDayOf(first.definition.from)}`;
  } else {
    const tariffOn = (day: string): Tariff => prices.get(tariff, monthOf(latest(day, from)));
    if (contract.billing === 'bimonthly' && !tariffOn(from).definition.contracts?.bimonthly) {
      yield `billing: ${tariff} cannot be billed bimonthly`;
    }
    yield* termFaults(contract, prices);
    yield* subscriptionFaults(contract, tariffOn);
  }
}

/** What is wrong among all the contracts of one point. */
export function* pointFaults(
  contracts: readonly Contract[],
  prices: PriceList,
): Generator<{ contracts: Contract[]; cause: string }> {
  const running = contracts
    .toSorted((a, b) => a.from.localeCompare(b.from))
    .flatMap((contract) => {
      const definition = prices.find(contract.tariff, monthOf(contract.from))?.definition;
      return definition && !contract.cancelled ? { contract, definition } : [];
    });
  for (const [index, { contract, definition }] of running.entries()) {
    const { meteringPoint, from } = contract;
    const other = running
      .slice(0, index)
      .find((earlier) => earlier.definition.direction === definition.direction && runsOn(earlier.contract, from));
    if (other) {
      const cause = `from: on ${from} it overlaps ${other.contract.id}, another ${definition.direction} contract on ${meteringPoint}`;
      yield { contracts: [contract, other.contract], cause };
    }
    const consumption = running
      .filter((candidate) => candidate.definition.direction === 'consumption')
      .map((found) => found.contract);
    if (definition.contracts?.needsConsumptionContract && !consumption.some((candidate) => runsOn(candidate, from))) {
      const cause = `tariff: ${contract.tariff} needs a consumption contract on ${meteringPoint} on its first day, ${from}, and there is none`;
      yield { contracts: [contract, ...contracts], cause };
    }
  }
}
