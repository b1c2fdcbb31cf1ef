/** Compares what was issued with what its inputs give today. */
import { z } from 'zod';
import { grouped, unique } from '#basics';
import { stintAt } from '#contracts/rules';
import { negatedAmounts, sideOf, type StoredDocument } from '#invoicing/rules';
import {
  amountsOf,
  type Bill,
  usesNewerNames,
  CALCULATION,
  type FixedInstalments,
  Rating,
  type RatingInputs,
  tookLackingNamesAsZero,
  type Totals,
} from '#rating/rules';
import { ownValue, type Tariff } from '#tariffs/rules';

export const agreementSchema = z.object({
  verdict: z
    .enum(['agrees', 'differs', 'other-calculation'])
    .describe('`other-calculation` is no fault: another version of the calculation issued it, and this one differs.'),
  differences: z.array(z.string()),
});

export type Agreement = z.infer<typeof agreementSchema>;

type Subject = Pick<StoredDocument, 'contract' | 'customer' | 'meteringPoint' | 'tariff'>;

/** What must agree, by name. Wording and layout are left out, since a later program may improve them. */
function factsOf(subject: Subject, { lines, net, vat, total }: Totals): Map<string, string> {
  const { contract, customer, meteringPoint, tariff } = subject;
  const facts = new Map(Object.entries({ contract, customer, meteringPoint, tariff }));
  const add = (name: string, value: string): unknown =>
    facts.set(name, [facts.get(name) ?? [], grouped(value)].flat().sort().join(' and '));
  for (const { code, month, quantity, amount } of lines) {
    add(`${code} of ${month}`, amount);
    add(`the quantity of ${code} of ${month}`, quantity);
  }
  for (const [name, value] of Object.entries({ net, vat, total })) add(name, value);
  return facts;
}

function differences(issued: Map<string, string>, given: Map<string, string>, by: string): string[] {
  return unique([...issued.keys(), ...given.keys()])
    .filter((name) => issued.get(name) !== given.get(name))
    .map((name) => `${name} is ${issued.get(name) ?? 'absent'}, and ${by} ${given.get(name) ?? 'none'}`);
}

export function agreementOf(calculation: number, found: string[]): Agreement {
  if (found.length === 0) return { verdict: 'agrees', differences: [] };
  return { verdict: calculation === CALCULATION ? 'differs' : 'other-calculation', differences: found };
}

export function judgeInvoice(invoice: StoredDocument, bill: Bill): Agreement {
  const { contract } = bill.rating;
  const given = factsOf({ ...stintAt(contract, bill.period), contract: contract.id }, bill[sideOf(invoice)]);
  return agreementOf(invoice.calculation, [
    ...(bill.blocked ? [`its inputs are not enough to bill: ${bill.blocked.detail}`] : []),
    ...differences(factsOf(invoice, invoice), given, 'its inputs give'),
  ]);
}

/** A credit note must mirror its invoice, whatever the calculation. It is needless if its inputs give that invoice. */
export function judgeCreditNote(note: StoredDocument, invoice: StoredDocument | undefined, bill: Bill): Agreement {
  if (invoice?.number !== note.credits) {
    return { verdict: 'differs', differences: [`it credits ${note.credits}, which did not stand`] };
  }
  const mirrored = factsOf(invoice, negatedAmounts(invoice));
  const found = differences(factsOf(note, note), mirrored, `${invoice.number} gives`);
  if (found.length > 0) return { verdict: 'differs', differences: found };
  if (bill.blocked?.reason === 'calculation-failed')
    return agreementOf(note.calculation, [`its inputs are not enough to bill: ${bill.blocked.detail}`]);
  const owed = (customer: string, totals: Totals): string =>
    JSON.stringify([customer, totals.total, amountsOf(totals)]);
  const isNeedless = owed(invoice.customer, invoice) === owed(bill.rating.contract.customer, bill[sideOf(note)]);
  return agreementOf(note.calculation, isNeedless ? [`its inputs give ${invoice.number} as it stood`] : []);
}

type Fixed = Pick<FixedInstalments, 'values' | 'calculation'> & { readonly year: number };

function versionDefining({ contract, prices }: RatingInputs, name: string, year: number): Tariff | undefined {
  const { tariff } = stintAt(contract, `${year - 1}-12`);
  return prices.versionsOf(tariff).findLast(({ definition }) => ownValue(definition.lastYear, name));
}

/** The names of the values for which calculation 1 took 0 in months whose tariff version did not measure them. */
export function zeroedInstalments(inputs: RatingInputs, { year, values, calculation }: Fixed): string[] {
  const { contract, prices } = inputs;
  return Object.keys(values).filter((name) => {
    const version = versionDefining(inputs, name, year);
    return version && tookLackingNamesAsZero(calculation) && usesNewerNames({ contract, prices, version, name, year });
  });
}

/** How the values that a year's instalments were fixed on differ from what their inputs give for the year before. */
export function instalmentDifferences(inputs: RatingInputs, fixed: Fixed): string[] {
  const [rating, zeroed] = [new Rating(inputs), zeroedInstalments(inputs, fixed)];
  return Object.entries(fixed.values).flatMap(([name, value]) => {
    if (zeroed.includes(name))
      return `${name} is ${grouped(value)}, which takes 0 for months under a version that did not measure it`;
    const version = versionDefining(inputs, name, fixed.year);
    const formula = ownValue(version?.definition.lastYear, name)?.of;
    if (!version || formula === undefined) return [];
    const given = rating.yearBefore(fixed.year, version, formula);
    return given.eq(value) ? [] : `${name} is ${grouped(value)}, and its inputs give ${grouped(given)}`;
  });
}
