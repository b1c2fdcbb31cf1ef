/** Why a contract is refused. Each problem names its field, the date at issue and any other contract involved. */
import { fieldProblem, groupBy, indexBy, type Problem, quoted, unique } from '#basics';
import { addMonths, firstDayOf, january, latest, monthOf, yearOf } from '#calendar';
import { companyOf, holds, isParameter, type PriceList, type Tariff } from '#tariffs/rules';
import { type Contract, newSubscriptions, runsIn, runsOn, termsIn } from './contract';
import { type ContractEntry, problemAt } from './contract-file';
import { firstBilledMonth } from './periods';
import { stintsOf } from './stints';

function* subscriptionProblems(contract: Contract, prices: PriceList): Generator<Problem> {
  const changes = newSubscriptions(contract);
  for (const [index, { from, agreement }] of changes.entries()) {
    if (agreement !== undefined) continue;
    const { contracts } = prices.nearest(contract.tariff, monthOf(latest(from, contract.from)))?.definition ?? {};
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
    const [tariff, terms] = [prices.find(contract.tariff, month), termsIn(contract, month)];
    if (!tariff) continue;
    const lacking = tariff.parameters.filter((name) => tariff.lacks(terms, name));
    for (const name of lacking)
      yield fieldProblem(
        'missing',
        isParameter(name) ? [name] : ['parameters', name],
        `is missing, and ${contract.tariff} uses it from ${day}`,
      );
    if (lacking.length > 0) return;
    const scope = tariff.scopeOfTerms(month, terms);
    const broken = tariff.definition.contracts?.requires?.find(({ that }) => !holds(that, scope));
    if (broken) yield fieldProblem('not-allowed', [], `${broken.otherwise} (${contract.tariff}, from ${day})`);
  }
}

/** A contract that is taken over may be older than its tariff, as long as no invoice needs a month from before it. */
function* startProblems(stint: Contract, first: Tariff, prices: PriceList): Generator<Problem> {
  const { tariff, from, billFrom } = stint;
  const [start, billed] = [first.definition.from, firstBilledMonth(stint)];
  if (monthOf(from) >= start || (billFrom && !runsIn(stint, billed))) return;
  const tooEarly = `is before the first day of ${tariff}, ${firstDayOf(start)}`;
  if (billed === monthOf(from)) {
    const remedy = billFrom ? '' : '; give billFrom if another system has billed it until then';
    yield fieldProblem('not-allowed', ['from'], `${from} ${tooEarly}${remedy}`);
  } else if (billed < start) {
    yield fieldProblem('not-allowed', ['billFrom'], `${firstDayOf(billed)} ${tooEarly}`);
  } else if (
    january(billed) < start &&
    prices.get(tariff, `${yearOf(billed)}-12`).lines.some(({ yearEnd }) => yearEnd)
  ) {
    const needed = latest(from, firstDayOf(january(billed)));
    yield fieldProblem('not-allowed', ['from'], `the year-end lines need the hours from ${needed}, which ${tooEarly}`);
  } else if (addMonths(billed, -11) < start && prices.get(tariff, billed).reach.yearEnd === 'rolling-year') {
    const needed = latest(from, firstDayOf(addMonths(billed, -11)));
    yield fieldProblem('not-allowed', ['from'], `its lines need the hours from ${needed}, which ${tooEarly}`);
  }
}

function* stintProblems(stint: Contract, prices: PriceList): Generator<Problem> {
  const { tariff, from, billing } = stint;
  const [first] = prices.versionsOf(tariff);
  const early = first ? [...startProblems(stint, first, prices)] : [];
  yield* early;
  if (early.length > 0) return;
  if (billing !== 'monthly' && !prices.nearest(tariff, monthOf(from))?.definition.contracts?.[billing])
    yield fieldProblem('not-allowed', ['billing'], `${tariff} cannot be billed ${billing}`);
  yield* termProblems(stint, prices);
  yield* subscriptionProblems(stint, prices);
}

/** Every tariff that a contract names must exist, and be of one company and one direction. */
function* tariffProblems({ tariff: own, changes }: Contract, prices: PriceList): Generator<Problem> {
  const unknown = (id: string): string =>
    `there is no tariff ${quoted(id)}; \`elnota tariffs list\` shows those that there are`;
  const direction = prices.directionOf(own);
  if (!direction) yield fieldProblem('not-found', ['tariff'], unknown(own));
  let inForce = own;
  for (const { from, tariff } of direction ? changes : []) {
    if (tariff === undefined) continue;
    const refusal = (code: Problem['code'], cause: string): Problem =>
      fieldProblem(code, ['changes'], `the tariff cannot change on ${from}, since ${cause}`);
    const other = prices.directionOf(tariff);
    if (!other) yield refusal('not-found', unknown(tariff));
    else if (companyOf(tariff) !== companyOf(own)) yield refusal('not-allowed', `${tariff} is another company's`);
    else if (other !== direction)
      yield refusal('not-allowed', `${tariff} is for ${other}, and ${own} for ${direction}`);
    else if (tariff === inForce && !from.endsWith('-01')) yield refusal('not-allowed', `${tariff} applies already`);
    inForce = tariff;
  }
}

/** A parameter that no tariff of the contract declares is a slip, and the one that was meant might take its default. */
function* parameterProblems(contract: Contract, prices: PriceList): Generator<Problem> {
  const stated = [contract, ...contract.changes].flatMap(({ parameters }) => Object.keys(parameters ?? {}));
  if (stated.length === 0) return;
  const versions = [contract, ...contract.changes].flatMap(({ tariff = '' }) => prices.versionsOf(tariff));
  const declared = unique(versions.flatMap(({ definition }) => Object.keys(definition.parameters ?? {})));
  const cause = `is not a parameter of ${contract.tariff}, which declares ${declared.join(', ') || 'none'}`;
  for (const name of unique(stated))
    if (!declared.includes(name)) yield fieldProblem('unknown-field', ['parameters', name], cause);
}

/** What is wrong with a contract in itself, or as an amendment of `before`. */
export function* problemsOf(contract: Contract, before: Contract | undefined, prices: PriceList): Generator<Problem> {
  for (const field of ['tariff', 'meteringPoint'] as const) {
    if (!before || before[field] === contract[field]) continue;
    const remedy = field === 'tariff' ? 'name the new one in changes, or cancel' : 'cancel or end';
    const cause = `cannot be amended from ${before[field]} to ${contract[field]}; ${remedy} this contract and add another`;
    yield fieldProblem('not-allowed', [field], cause);
  }
  const { from, through = from, changes } = contract;
  if (through < from) yield fieldProblem('inconsistent', ['through'], `${through} is before from, ${from}`);
  for (const [day, sameDay] of groupBy(changes, (change) => change.from)) {
    const given = sameDay.flatMap(({ from, agreement, parameters, ...fields }) =>
      Object.entries<string | boolean | undefined>({ ...fields, ...parameters }),
    );
    for (const [field, entries] of groupBy(given, ([name]) => name)) {
      if (unique(entries.flatMap(([, value]) => value ?? [])).length > 1)
        yield fieldProblem('inconsistent', ['changes'], `${field} is given two values on ${day}`);
    }
  }
  const ofTariffs = [...tariffProblems(contract, prices)];
  yield* ofTariffs;
  if (ofTariffs.length > 0) return;
  yield* parameterProblems(contract, prices);
  for (const stint of stintsOf(contract)) yield* stintProblems(stint, prices);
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
      const tariff = prices.nearest(contract.tariff, monthOf(contract.from))?.definition;
      return tariff && !contract.cancelled ? { contract, tariff } : [];
    });
  for (const [index, { contract, tariff }] of running.entries()) {
    const { meteringPoint, from } = contract;
    const firstRunning = (direction: string, among: typeof running, day = from): Contract | undefined =>
      among.find((one) => one.tariff.direction === direction && runsOn(one.contract, day))?.contract;
    const other = firstRunning(tariff.direction, running.slice(0, index));
    if (other) {
      const cause = `on ${from} it overlaps ${other.id}, another ${tariff.direction} contract on ${meteringPoint}`;
      yield* report(contract, [other], fieldProblem('overlap', ['from'], cause));
    }
    for (const { tariff: id, from: day } of stintsOf(contract)) {
      if (!prices.nearest(id, monthOf(day))?.definition.contracts?.needsConsumptionContract) continue;
      if (firstRunning('consumption', running, day)) continue;
      const cause = `${id} needs a consumption contract on ${meteringPoint} on its first day, ${day}, and there is none`;
      yield* report(contract, contracts, fieldProblem('not-allowed', ['tariff'], cause));
    }
  }
}
