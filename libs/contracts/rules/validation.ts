/** Why a contract is refused. Each problem names its field, the date at issue and any other contract involved. */
import { fieldProblem, groupBy, indexBy, type Problem, quoted, unique } from '#basics';
import { firstDayOf, latest, monthOf, yearOf } from '#calendar';
import { holds, type PriceList } from '#tariffs/rules';
import { type Contract, newSubscriptions, runsIn, runsOn, termsIn } from './contract';
import { type ContractEntry, problemAt } from './contract-file';

function* subscriptionProblems(contract: Contract, prices: PriceList): Generator<Problem> {
  const changes = newSubscriptions(contract);
  for (const [index, { from, agreement }] of changes.entries()) {
    if (agreement !== undefined) continue;
    const { contracts } = prices.get(contract.tariff, monthOf(latest(from, contract.from))).definition;
    const before = changes[index - 1];
    const needsAgreement = (reason: string): Problem =>
      fieldProblem('not-allowed', ['changes'], `a new subscribedKw on ${from} needs an agreement, since ${reason}`);
    if (contracts?.newSubscription === 'january' && !from.endsWith('-01-01'))
      yield needsAgreement(`${contract.tariff} allows one only on 1 January`);
    if (contracts?.newSubscription === 'once-a-year' && before && yearOf(before.from) === yearOf(from))
      yield needsAgreement(`it is the second that year, after ${before.from}`);
  }
}

/** Checks the terms against the tariff on the first day, and on each day that either of them changes. */
function* termProblems(contract: Contract, prices: PriceList): Generator<Problem> {
  const versions = prices.versionsOf(contract.tariff).map(({ definition }) => firstDayOf(definition.from));
  const later = [...versions, ...contract.changes.map(({ from }) => from)].filter(
    (day) => day > contract.from && runsIn(contract, monthOf(day)),
  );
  for (const day of [contract.from, ...later.sort()]) {
    const month = monthOf(day);
    const [tariff, terms] = [prices.get(contract.tariff, month), termsIn(contract, month)];
    const lacking = tariff.parameters.filter((name) => terms[name] === undefined);
    for (const name of lacking)
      yield fieldProblem('missing', [name], `is missing, and ${contract.tariff} uses it from ${day}`);
    if (lacking.length > 0) return;
    const scope = tariff.scopeOfTerms(month, terms);
    const broken = tariff.definition.contracts?.requires?.find(({ that }) => !holds(that, scope));
    if (broken) yield fieldProblem('not-allowed', [], `${broken.otherwise} (${contract.tariff}, from ${day})`);
  }
}

/** What is wrong with a contract in itself, or as an amendment of `before`. */
export function* problemsOf(contract: Contract, before: Contract | undefined, prices: PriceList): Generator<Problem> {
  for (const field of ['tariff', 'meteringPoint'] as const) {
    if (!before || before[field] === contract[field]) continue;
    const cause = `cannot be amended from ${before[field]} to ${contract[field]}; cancel or end this contract and add another`;
    yield fieldProblem('not-allowed', [field], cause);
  }
  const { tariff, from, through = from, billing, changes } = contract;
  if (through < from) yield fieldProblem('inconsistent', ['through'], `${through} is before from, ${from}`);
  for (const [day, sameDay] of groupBy(changes, (change) => change.from)) {
    for (const field of ['subscribedKw', 'subscribedWinterKw', 'energyTax', 'vatLiable'] as const) {
      if (unique(sameDay.flatMap((change) => change[field] ?? [])).length > 1)
        yield fieldProblem('inconsistent', ['changes'], `${field} is given two values on ${day}`);
    }
  }
  const first = prices.versionsOf(tariff)[0]?.definition.from;
  if (!first) {
    const cause = `there is no tariff ${quoted(tariff)}; \`elnota tariffs list\` shows those that there are`;
    yield fieldProblem('not-found', ['tariff'], cause);
  } else if (monthOf(from) < first) {
    yield fieldProblem('not-allowed', ['from'], `${from} is before the first day of ${tariff}, ${firstDayOf(first)}`);
  } else {
    if (billing === 'bimonthly' && !prices.get(tariff, monthOf(from)).definition.contracts?.bimonthly)
      yield fieldProblem('not-allowed', ['billing'], `${tariff} cannot be billed bimonthly`);
    yield* termProblems(contract, prices);
    yield* subscriptionProblems(contract, prices);
  }
}

/**
 * What would be wrong among one point's contracts once these entries were stored. A problem is reported at the entry
 * that causes it, which need not be the contract that has it.
 */
export function* pointProblems(
  entries: readonly ContractEntry[],
  stored: readonly Contract[],
  prices: PriceList,
): Generator<Problem> {
  const byId = indexBy(entries, ({ contract }) => contract.id);
  const contracts = [...stored.filter(({ id }) => !byId.has(id)), ...entries.map(({ contract }) => contract)];
  function* report(contract: Contract, others: readonly Contract[], problem: Problem): Generator<Problem> {
    const [entry] = [contract, ...others].flatMap(({ id }) => byId.get(id) ?? []);
    const ofOther = { ...problem, path: [], message: `contract ${quoted(contract.id)}: ${problem.message}` };
    if (entry) yield problemAt(entry, entry.contract === contract ? problem : ofOther);
  }
  const running = contracts
    .toSorted((a, b) => a.from.localeCompare(b.from))
    .flatMap((contract) => {
      const tariff = prices.find(contract.tariff, monthOf(contract.from))?.definition;
      return tariff && !contract.cancelled ? { contract, tariff } : [];
    });
  for (const [index, { contract, tariff }] of running.entries()) {
    const { meteringPoint, from } = contract;
    const firstRunning = (direction: string, among: typeof running): Contract | undefined =>
      among.find((one) => one.tariff.direction === direction && runsOn(one.contract, from))?.contract;
    const other = firstRunning(tariff.direction, running.slice(0, index));
    if (other) {
      const cause = `on ${from} it overlaps ${other.id}, another ${tariff.direction} contract on ${meteringPoint}`;
      yield* report(contract, [other], fieldProblem('overlap', ['from'], cause));
    }
    if (tariff.contracts?.needsConsumptionContract && !firstRunning('consumption', running)) {
      const cause = `${tariff.id} needs a consumption contract on ${meteringPoint} on its first day, ${from}, and there is none`;
      yield* report(contract, contracts, fieldProblem('not-allowed', ['tariff'], cause));
    }
  }
}
