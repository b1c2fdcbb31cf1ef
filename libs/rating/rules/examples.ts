/** Checks the worked examples of a tariff file, by billing each as an invoice would be. */
import { z } from 'zod';
import { Decimal, grouped, indexBy, money, parse, quoted, sum, unique, ValidationError } from '#basics';
import {
  addMonths,
  day,
  firstDayOf,
  firstHourOf,
  HOUR_MS,
  hoursIn,
  type Month,
  monthNumber,
  spanOfMonth,
} from '#calendar';
import {
  type Contract,
  contractInputSchema,
  contractOf,
  MONTHS_IN_PERIOD,
  monthsOfPeriod,
  problemsOf,
  runsIn,
  stintsOf,
} from '#contracts/rules';
import { emptyStream } from '#event-store/rules';
import { addToHours, channelsOf, type MonthHours, type MonthQuarters } from '#metering/rules';
import {
  doubtsAbout,
  type PlacedExample,
  PriceList,
  readWithExamples,
  type TariffDefinition,
  type TariffFile,
} from '#tariffs/rules';
import { type Bill, billPeriod } from './bill';
import { contractDeterminants, type ContractDeterminants, type KnownMonth } from './determinants/contract-determinants';
import type { RatingInputs } from './rating';

export const exampleResultSchema = z.object({
  tariff: z.string(),
  name: z.string(),
  place: z.string().describe('The file and the line.'),
  faults: z.array(z.string()).describe('Empty if the example holds.'),
});
export type ExampleResult = z.infer<typeof exampleResultSchema>;

export const examplesTestedSchema = z.object({
  ok: z.boolean(),
  examples: z.array(exampleResultSchema),
  untested: z.array(z.string()).describe('The tariffs that have no example.'),
  warnings: z.array(z.string()).describe('Formulas that are valid, but may be slips.'),
});
export type ExamplesTested = z.infer<typeof examplesTestedSchema>;

/** A formula can look at every month of a contract, so these bound the work. */
const MAX_EXAMPLES = 500;
const MAX_MONTHS = 60;

const UNSTORED = emptyStream('');

function contractFor({ tariff, period, contract: stated = {} }: PlacedExample, prices: PriceList): Contract {
  const { business = true, ...terms } = stated;
  const length = Object.entries(MONTHS_IN_PERIOD).find(([billing]) => billing === terms.billing)?.[1] ?? 1;
  const from = firstDayOf(addMonths(period, -((monthNumber(period) - 1) % length)));
  const fixed = {
    id: 'example',
    meteringPoint: 'example',
    tariff,
    energyTax: 'exempt',
    customer: { id: 'example', name: 'Example', business },
  };
  const contract = contractOf(parse(contractInputSchema, { from, ...terms, ...fixed }, 'contract'));
  const problems = [...problemsOf(contract, undefined, prices)];
  if (problems.length > 0) throw new ValidationError(problems).at('contract');
  if (monthsOfPeriod(contract, period).length === 0)
    throw new ValidationError(
      'inconsistent',
      `the contract has no invoice for ${period}${length > 1 ? ', since a period is named for its last month' : ''}`,
    );
  if (contract.from < addMonths(period, -MAX_MONTHS))
    throw new ValidationError('limit-exceeded', `the contract starts more than ${MAX_MONTHS} months before the period`);
  return contract;
}

/** Every hour has a value, and its quarters have the same power. */
function knownMonth({ hours: stated }: PlacedExample, month: Month): KnownMonth {
  const span = spanOfMonth(month);
  const [hours, quarters]: [MonthHours, MonthQuarters] = [{}, {}];
  const hourOf = (time: string): number => firstHourOf(time.slice(0, 10)) + Number(time.slice(11));
  for (const [channel, kw] of channelsOf({
    activeImport: {},
    activeExport: {},
    reactiveImport: {},
    reactiveExport: {},
    ...stated,
  })) {
    const { every = '0', ...single } = kw as Record<string, string | undefined>;
    const byHour = indexBy(Object.entries(single), ([time]) => hourOf(time));
    const wh = Array.from({ length: hoursIn(span) }, (_, at) =>
      Math.round(1000 * Number(byHour.get(span.first + at)?.[1] ?? every)),
    );
    addToHours(hours, month, {
      startMs: span.first * HOUR_MS,
      minutes: 60,
      quality: 'measured',
      wh: { [channel]: wh },
    });
    quarters[channel] = Int32Array.from({ length: 4 * wh.length }, (_, at) => wh[at >> 2] ?? 0);
  }
  return { month, readings: { references: [UNSTORED], hours }, quarters };
}

function withStated(
  determinants: ContractDeterminants,
  stated: Readonly<Record<string, string>> = {},
): ContractDeterminants {
  const measures = { ...determinants.measures };
  for (const [name, value] of Object.entries(stated))
    if (Object.hasOwn(measures, name)) measures[name] = { value, divisor: 1 };
  const later = Object.entries(determinants.byLaterVersions ?? {}).map(
    ([from, own]) => [from, withStated(own, stated)] as const,
  );
  return { ...determinants, measures, byLaterVersions: Object.fromEntries(later) };
}

/** A name or a month that means nothing would otherwise be passed over, and the example might hold by chance. */
function* slipsIn(example: PlacedExample, contract: Contract, prices: PriceList): Generator<string> {
  const { lines = {}, measures = {}, hours = {}, net, held, period } = example;
  const versions = stintsOf(contract).flatMap(({ tariff }) => prices.versionsOf(tariff));
  const codes = unique(versions.flatMap((version) => version.lines.map(({ code }) => code)));
  const names = unique(versions.flatMap((version) => version.measures.map(([name]) => name)));
  if (Object.keys(lines).length === 0 && (net ?? held) === undefined)
    yield 'it checks nothing: give lines, net or held';
  for (const code of Object.keys(lines))
    if (!codes.includes(code)) yield `no line has the code ${quoted(code)}; there are ${codes.join(', ')}`;
  for (const name of unique(Object.values(measures).flatMap(Object.keys)))
    if (!names.includes(name))
      yield `${quoted(name)} is not a measure that the tariff uses; it has ${names.join(', ') || 'none'}`;
  const times = [...Object.keys(measures), ...Object.values(hours).flatMap(Object.keys)].filter(
    (time) => time !== 'every',
  );
  for (const time of times)
    if (
      !day.safeParse(`${time}-01`.slice(0, 10)).success ||
      !runsIn(contract, time.slice(0, 7)) ||
      time.slice(0, 7) > period
    )
      yield `${time} is not within the contract, which starts on ${contract.from}, and up to the period`;
}

function* differences(
  { lines = {}, net, held }: PlacedExample,
  { blocked, charges, fees, compensation }: Bill,
): Generator<string> {
  if (blocked?.reason !== held) yield blocked ? `it is held as ${blocked.reason}: ${blocked.detail}` : 'it is not held';
  if (blocked) return;
  const amountOf = (code: string): Decimal =>
    sum(charges.flatMap(({ line, amount }) => (line.code === code ? amount : [])));
  const figures = Object.entries(lines).map(([code, expected]) => [code, amountOf(code), expected] as const);
  if (net !== undefined) figures.push(['net', new Decimal(fees.net).minus(compensation.net), net]);
  for (const [name, amount, expected] of figures)
    if (!amount.eq(expected)) yield `${name} comes to ${grouped(money(amount))}, not ${grouped(expected)}`;
}

function faultsOf(example: PlacedExample, prices: PriceList): string[] {
  try {
    const contract = contractFor(example, prices);
    const slips = [...slipsIn(example, contract, prices)];
    if (slips.length > 0) return slips;
    const lacking = {
      subscribedKw: undefined,
      subscribedWinterKw: undefined,
      preliminaryKw: undefined,
      preliminaryWinterKw: undefined,
    };
    const { otherContract } = example;
    const counterparts = otherContract
      ? [{ ...contract, ...lacking, ...otherContract, changes: [], reference: UNSTORED }]
      : [];
    const inputs: RatingInputs = {
      contract,
      prices,
      counterparts,
      instalmentsIn: () => undefined,
      determinantsIn: (month, stint) =>
        withStated(
          contractDeterminants(stint, prices, { ...knownMonth(example, month), production: counterparts }),
          example.measures?.[month],
        ),
    };
    return [...differences(example, billPeriod(inputs, example.period))];
  } catch (error) {
    if (error instanceof ValidationError) return error.problems.map(({ message }) => message);
    throw error;
  }
}

/** An example sees the file's own versions, and no others. */
export function testExamples({ tariffs, examples }: TariffFile): ExamplesTested {
  if (examples.length > MAX_EXAMPLES)
    throw new ValidationError('limit-exceeded', `the file has more than ${MAX_EXAMPLES} examples: split it`);
  const prices = PriceList.unstored(tariffs);
  const results = examples.map((example) => {
    const { tariff, name, place } = example;
    return { tariff, name, place, faults: faultsOf(example, prices) };
  });
  return {
    ok: results.every(({ faults }) => faults.length === 0),
    examples: results,
    untested: prices.tariffIds.filter((id) => !examples.some(({ tariff }) => tariff === id)),
    warnings: unique(tariffs.flatMap(doubtsAbout)),
  };
}

export function faultsText({ place, tariff, name, faults }: ExampleResult): string[] {
  return faults.map((fault) => `${place}: ${tariff}: the example ${name}: ${fault}`);
}

/** The tariffs of a file, which is refused unless all of its examples hold. */
export function readTestedTariffs(fileName: string, source: string): TariffDefinition[] {
  const file = readWithExamples(fileName, source);
  const faults = testExamples(file).examples.flatMap(faultsText);
  if (faults.length > 0)
    throw new ValidationError(faults.map((message) => ({ code: 'inconsistent', path: [], message })));
  return file.tariffs;
}
