/** Formulas as text and as trees. They are parsed and walked, never run as JavaScript. */
import jsep from 'jsep';
import { Decimal, memoized, messageOf, quoted, ValidationError } from '#basics';
import { asPlainNumber } from './prices';

export type Formula =
  | { readonly kind: 'number'; readonly amount: Decimal }
  | { readonly kind: 'name'; readonly name: string }
  /** An operator is a call too, with its sign for a name. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Formula[] };

const PRECEDENCE = new Map(
  [['or'], ['and'], ['==', '!=', '<', '<=', '>', '>='], ['+', '-'], ['*', '/']].flatMap((signs, level) =>
    signs.map((sign) => [sign, level + 1] as const),
  ),
);

jsep.removeAllBinaryOps();
for (const [sign, level] of PRECEDENCE) jsep.addBinaryOp(sign, level);

function fromSyntax(syntax: jsep.Expression): Formula {
  const node = syntax as jsep.CoreExpression;
  if (node.type === 'Identifier') return { kind: 'name', name: node.name };
  if (node.type === 'Literal' && /^\d{1,12}(\.\d{1,12})?$/.test(node.raw))
    return { kind: 'number', amount: new Decimal(node.raw) };
  if (node.type === 'BinaryExpression')
    return { kind: 'call', name: node.operator, args: [node.left, node.right].map(fromSyntax) };
  if (node.type === 'UnaryExpression' && node.operator === '-') {
    return { kind: 'call', name: '-', args: [{ kind: 'number', amount: new Decimal(0) }, fromSyntax(node.argument)] };
  }
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier') {
    return { kind: 'call', name: (node.callee as jsep.Identifier).name, args: node.arguments.map(fromSyntax) };
  }
  throw new Error('only numbers such as 0.5, names, arithmetic, comparisons and functions are allowed');
}

const SIGNS = Object.entries({
  '&&': 'and',
  '||': 'or',
  '×': '*',
  '·': '*',
  '÷': '/',
  '−': '-',
  '–': '-',
  '≥': '>=',
  '≤': '<=',
  '=>': '>=',
  '=<': '<=',
  '<>': '!=',
  ';': ',',
});

/** What to write instead, for the ways in which price sheets and spreadsheets have it. */
function remedyFor(written: string): string | undefined {
  const [number] = /\d+([.,]\d+)?\s*%/.exec(written) ?? /\d+,\d+|\d+(\s\d{3})+/.exec(written) ?? [];
  if (number !== undefined) return `write ${asPlainNumber(number)} for ${number}`;
  const [sign, instead] = SIGNS.find(([one]) => written.includes(one)) ?? [];
  if (sign) return `write ${instead} for ${sign}`;
  if (/[^=!<>]=[^=]/.test(written)) return 'write == to compare';
  if (written.includes('?')) return 'write if(condition, then, otherwise)';
  return /\d\s*[A-Za-z(]/.test(written.replace(/[A-Za-z]\w*\d|\b(and|or)\b/g, '+'))
    ? 'write * to multiply, and leave units out'
    : undefined;
}

/** The trees are remembered, since parsing each formula anew makes `elnota advise` a sixth slower. */
export const parseFormula = memoized((written: string): Formula => {
  try {
    return fromSyntax(jsep(written));
  } catch (error) {
    throw new ValidationError(
      'invalid',
      `${quoted(written)} is not a formula: ${remedyFor(written) ?? messageOf(error)}`,
    );
  }
});

/** The formula as text. Where `fill` gives a text for a part, that stands in the part's place. */
export function printFormula(formula: Formula, fill: (part: Formula) => string | undefined, outerLevel = 0): string {
  const filled = fill(formula);
  if (filled !== undefined) return filled;
  if (formula.kind !== 'call') return formula.kind === 'name' ? formula.name : formula.amount.toString();
  const level = PRECEDENCE.get(formula.name);
  if (level === undefined) return `${formula.name}(${formula.args.map((arg) => printFormula(arg, fill)).join(', ')})`;
  const printed = formula.args.map((arg, index) => printFormula(arg, fill, level + index)).join(` ${formula.name} `);
  return level < outerLevel ? `(${printed})` : printed;
}
