/** Formulas that are valid, and probably not what their writer meant. */
import { unique } from '#basics';
import { formulasOf } from './dependencies';
import { type Formula, parseFormula } from './formula';
import { FUNCTIONS } from './functions';
import type { TariffDefinition } from './language';

const isComparison = (formula: Formula): boolean => formula.kind === 'call' && /^[<>]=?$/.test(formula.name);

function* doubtsIn(formula: Formula): Generator<string> {
  if (formula.kind !== 'call') return;
  const { name, args } = formula;
  const [least = 0] = FUNCTIONS.get(name)?.arity ?? [];
  if (isComparison(formula) && args.some(isComparison))
    yield 'compares a comparison: write 10 < P and P < 20 for 10 < P < 20';
  if (
    /^(year|rolling)/.test(name) &&
    (args[least]?.kind === 'number' || (!name.endsWith('Sum') && args[least - 1]?.kind === 'number'))
  )
    yield `gives ${name} a plain number: it takes no count of months, and its last argument is a condition`;
  for (const argument of args) yield* doubtsIn(argument);
}

export function doubtsAbout({ id, lines, values = {}, notices = {} }: TariffDefinition): string[] {
  const all = [
    ...Object.values(lines).flatMap(formulasOf),
    ...Object.values(values),
    ...Object.values(notices).map(({ when }) => when),
  ];
  return unique(all.filter((written) => written !== undefined)).flatMap((written) => {
    const [comma] = (written.includes(', ') && /(?<![\w.])\d+,\d+/.exec(written)) || [];
    const ofComma = comma
      ? [`has ${comma} as two arguments: write ${comma.replace(',', '.')} if it is one number`]
      : [];
    return [...ofComma, ...doubtsIn(parseFormula(written))].map((doubt) => `${id}: "${written}" ${doubt}`);
  });
}
