/** Checks a tariff: first against the schema, and then that every name in it means something. */
import { check, fieldProblem, type Problem, quoted, ValidationError } from '#basics';
import { formulasOf, isTerm, placeholdersOf, usesOf } from './dependencies';
import { FUNCTIONS } from './functions';
import {
  ENERGY_TAX_CODE,
  type LineRule,
  MANUAL_CODE,
  type Measure,
  ownValue,
  type TariffDefinition,
  tariffSchema,
} from './language';
import { traitsOf } from './measures';
import { priceOf } from './tariff';

/** A formula, and where in the tariff it stands. */
interface Place {
  readonly path: Problem['path'];
  readonly written: string | undefined;
  /** It is worked out from a contract alone, before there are any readings. */
  readonly termsOnly?: boolean;
}

function entries<T>(section: Readonly<Record<string, T>> | undefined): [string, T][] {
  return Object.entries(section ?? {});
}

function windowsOf(measure: Measure): string[] {
  return [measure.within ?? [], measure.outside ?? [], Object.keys(traitsOf(measure).weights ?? {})].flat();
}

/** The formulas of lines, notices and conditions. A definition that none of these uses is dropped. */
function rootFormulas({ lines, notices, suits = [], contracts }: TariffDefinition): Place[] {
  return [
    ...entries(lines).flatMap(([name, line]) =>
      formulasOf(line).map((written, at) => ({ path: ['lines', name, at ? 'when' : 'quantity'], written })),
    ),
    ...entries(notices).flatMap(([name, { when, text }]) => [
      { path: ['notices', name, 'when'], written: when },
      ...placeholdersOf(text).map((written) => ({ path: ['notices', name, 'text'], written })),
    ]),
    ...suits.map(({ that }, at) => ({ path: ['suits', at, 'that'], written: that })),
    ...(contracts?.requires ?? []).map(({ that }, at) => ({
      path: ['contracts', 'requires', at, 'that'],
      written: that,
      termsOnly: true,
    })),
  ];
}

function definitions({ values, lastYear, measures }: TariffDefinition): Place[] {
  return [
    ...entries(values).map(([name, written]) => ({ path: ['values', name], written })),
    ...entries(lastYear).map(([name, { of }]) => ({ path: ['lastYear', name, 'of'], written: of })),
    ...entries(measures).map(([name, measure]) => {
      return { path: ['measures', name, 'above'], written: traitsOf(measure).limit, termsOnly: true };
    }),
  ];
}

function* formulaProblems(tariff: TariffDefinition, places: readonly Place[]): Generator<Problem> {
  for (const { path, written, termsOnly } of places) {
    try {
      const { names, functions, reach } = usesOf(tariff, [written]);
      const looksOutside = [...functions].some((name) => FUNCTIONS.get(name)?.meaning);
      const usesAny = (section: object = {}): boolean => [...names].some((name) => Object.hasOwn(section, name));
      if (termsOnly && (usesAny(tariff.measures) || usesAny(tariff.lastYear) || looksOutside))
        yield fieldProblem('invalid', path, "may use only the contract's parameters for the month");
      if (path[0] === 'lastYear' && (reach === 'contract' || usesAny(tariff.lastYear)))
        yield fieldProblem('invalid', path, 'may look at that one year only');
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      yield fieldProblem('invalid', path, error.message);
    }
  }
}

function* lineProblems(tariff: TariffDefinition, name: string, line: LineRule): Generator<Problem> {
  const at = (field: string, cause: string): Problem => fieldProblem('invalid', ['lines', name, field], cause);
  if ([ENERGY_TAX_CODE, MANUAL_CODE].includes(line.code ?? name))
    yield at('code', `${line.code ?? name} is Elnota's own code`);
  if (line.quantity !== undefined && line.unit === undefined) yield at('unit', 'is missing, and a quantity needs one');
  if (line.per && (line.yearEnd ?? line.settles)) yield at('per', 'does not go with a line that is billed at year end');
  if (line.on && (line.per ?? line.yearEnd ?? line.settles))
    yield at('on', 'bills the line once, so leave out per, yearEnd and settles');
  if ((line.per === 'season') !== (line.season !== undefined))
    yield at('season', 'goes together with "per: season", and lists its months, as in [11, 12, 1, 2, 3]');
  if (new Set(line.season).size === 12) yield at('season', 'is the whole year: write "per: year"');
  if (line.settles !== undefined) {
    if (ownValue(tariff.lines, line.settles)?.per !== 'year') yield at('settles', 'must name a line with "per: year"');
    if (line.price !== undefined) yield at('price', 'is that of the line that it settles, so leave it out');
    if (line.quantity === undefined) yield at('quantity', 'is missing: it is what the year is settled on');
  } else if (ownValue(tariff.prices, priceOf(name, line).name) === undefined) {
    yield at('price', `there is no price named ${quoted(priceOf(name, line).name)}`);
  }
}

function* nameProblems(tariff: TariffDefinition): Generator<Problem> {
  const taken = new Set<string>();
  for (const section of ['parameters', 'measures', 'values', 'lastYear'] as const) {
    for (const name of Object.keys(tariff[section] ?? {})) {
      if (taken.has(name) || isTerm(name))
        yield fieldProblem('duplicate', [section, name], 'already means something else');
      taken.add(name);
    }
  }
  for (const [name, measure] of entries(tariff.measures)) {
    for (const window of windowsOf(measure)) {
      if (!ownValue(tariff.windows, window))
        yield fieldProblem('not-found', ['measures', name], `there is no window named ${quoted(window)}`);
    }
  }
  for (const [name, { costs = [] }] of entries(tariff.notices)) {
    for (const line of costs) {
      if (!ownValue(tariff.lines, line))
        yield fieldProblem('not-found', ['notices', name, 'costs'], `there is no line named ${quoted(line)}`);
    }
  }
  const used = new Set(entries(tariff.lines).map(([name, line]) => priceOf(name, line).name));
  for (const price of Object.keys(tariff.prices)) {
    if (!used.has(price)) yield fieldProblem('invalid', ['prices', price], 'is used by no line');
  }
}

function problemsOf(tariff: TariffDefinition): Problem[] {
  // A fault in a definition would show again in every formula that builds on it.
  const inDefinitions = [...formulaProblems(tariff, definitions(tariff))];
  return [
    ...(inDefinitions.length > 0 ? inDefinitions : formulaProblems(tariff, rootFormulas(tariff))),
    ...entries(tariff.lines).flatMap(([name, line]) => [...lineProblems(tariff, name, line)]),
    ...nameProblems(tariff),
    ...((tariff.through ?? tariff.from) < tariff.from ? [fieldProblem('invalid', ['through'], 'is before from')] : []),
  ];
}

/** A file's tariffs share their definitions. Each keeps only those that it uses, so nothing is measured in vain. */
function withoutUnused(tariff: TariffDefinition): TariffDefinition {
  const formulas = rootFormulas(tariff).map(({ written }) => written);
  const { names } = usesOf(tariff, formulas);
  const keep = <T>(section: Record<string, T> | undefined, used = names): Record<string, T> | undefined => {
    const kept = entries(section).filter(([name]) => used.has(name));
    return kept.length > 0 ? Object.fromEntries(kept) : undefined;
  };
  const measures = keep(tariff.measures);
  const windows = keep(tariff.windows, new Set(Object.values(measures ?? {}).flatMap(windowsOf)));
  const [values, lastYear, parameters] = [keep(tariff.values), keep(tariff.lastYear), keep(tariff.parameters)];
  return { ...tariff, windows, measures, values, lastYear, parameters };
}

/** Checks one tariff, given as plain data, and drops the definitions that it does not use. */
export function defineTariff(name: string, written: unknown): { data: TariffDefinition } | { problems: Problem[] } {
  const result = check(tariffSchema, written);
  if ('problems' in result) return result;
  const definition = { id: `${result.data.company}/${name}`, ...result.data };
  const problems = problemsOf(definition);
  return problems.length > 0 ? { problems } : { data: withoutUnused(definition) };
}
