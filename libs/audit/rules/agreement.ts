/** Whether a document is what its pinned inputs give. */
import { grouped, unique } from '#basics';
import { negatedAmounts, sideOf, type StoredDocument } from '#invoicing/rules';
import {
  amountsOf,
  type Bill,
  borrowsNames,
  CALCULATION,
  type Instalments,
  Rating,
  type RatingInputs,
  tookLackingNamesAsZero,
  type Totals,
} from '#rating/rules';
import { ownValue } from '#tariffs/rules';

export interface Agreement {
  /** `other-calculation` is no fault: another version of the calculation issued it, and this one would differ. */
  readonly verdict: 'agrees' | 'differs' | 'other-calculation';
  readonly differences: readonly string[];
}

type Subject = Pick<StoredDocument, 'contract' | 'customer' | 'meteringPoint' | 'tariff'>;

/** What must agree, by name. Wording and layout are left out, since a later program may improve them. */
function figuresOf(subject: Subject, { lines, net, vat, total }: Totals): Map<string, string> {
  const { contract, customer, meteringPoint, tariff } = subject;
  const figures = new Map(Object.entries({ contract, customer, meteringPoint, tariff }));
  const add = (name: string, figure: string): unknown =>
    figures.set(name, [figures.get(name) ?? [], grouped(figure)].flat().sort().join(' and '));
  for (const { code, month, quantity, amount } of lines) {
    add(`${code} of ${month}`, amount);
    add(`the quantity of ${code} of ${month}`, quantity);
  }
  for (const [name, figure] of Object.entries({ net, vat, total })) add(name, figure);
  return figures;
}

function differences(said: Map<string, string>, given: Map<string, string>, by: string): string[] {
  return unique([...said.keys(), ...given.keys()])
    .filter((name) => said.get(name) !== given.get(name))
    .map((name) => `${name} is ${said.get(name) ?? 'absent'}, and ${by} ${given.get(name) ?? 'none'}`);
}

export function agreementOf(calculation: number, found: readonly string[]): Agreement {
  if (found.length === 0) return { verdict: 'agrees', differences: [] };
  return { verdict: calculation === CALCULATION ? 'differs' : 'other-calculation', differences: found };
}

export function judgeInvoice(invoice: StoredDocument, bill: Bill): Agreement {
  const { contract } = bill.rating;
  const given = figuresOf({ ...contract, contract: contract.id }, bill[sideOf(invoice)]);
  return agreementOf(invoice.calculation, [
    ...(bill.blocked ? [`its inputs are not enough to bill: ${bill.blocked.detail}`] : []),
    ...differences(figuresOf(invoice, invoice), given, 'its inputs give'),
  ]);
}

/** A credit note mirrors its invoice in any calculation. Its own inputs must give something other than that invoice. */
export function judgeCreditNote(note: StoredDocument, invoice: StoredDocument | undefined, bill: Bill): Agreement {
  if (invoice?.number !== note.credits) {
    return { verdict: 'differs', differences: [`it credits ${note.credits}, which did not stand`] };
  }
  const found = differences(
    figuresOf(note, note),
    figuresOf(invoice, negatedAmounts(invoice)),
    `${invoice.number} gives`,
  );
  if (found.length > 0) return { verdict: 'differs', differences: found };
  if (bill.blocked?.reason === 'calculation-failed')
    return agreementOf(note.calculation, [`its inputs are not enough to bill: ${bill.blocked.detail}`]);
  const owed = (customer: string, totals: Totals): string =>
    JSON.stringify([customer, totals.total, amountsOf(totals)]);
  const isIdle = owed(invoice.customer, invoice) === owed(bill.rating.contract.customer, bill[sideOf(note)]);
  return agreementOf(note.calculation, isIdle ? [`its inputs give ${invoice.number} as it stood`] : []);
}

/** How a year's fixed instalments differ from the year before, as their pins give it. */
export function instalmentDifferences(
  inputs: RatingInputs,
  { year, values, calculation }: { year: number; values: Instalments; calculation: number },
): string[] {
  const rating = new Rating(inputs);
  const versions = inputs.prices.versionsOf(inputs.contract.tariff);
  return Object.entries(values).flatMap(([name, value]) => {
    const version = versions.findLast(({ definition }) => ownValue(definition.lastYear, name));
    const formula = ownValue(version?.definition.lastYear, name)?.of;
    if (!version || formula === undefined) return [];
    const { contract, prices } = inputs;
    if (tookLackingNamesAsZero(calculation) && borrowsNames({ contract, prices, version, name, year }))
      return `${name} is ${grouped(value)}, which takes 0 for months under a version that did not measure it`;
    const given = rating.yearBefore(year, version, formula);
    return given.eq(value) ? [] : `${name} is ${grouped(value)}, and its inputs give ${grouped(given)}`;
  });
}
