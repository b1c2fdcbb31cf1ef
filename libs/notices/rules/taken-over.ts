/** The notice that an amended contract alters months which another system has billed, and Elnota never corrects. */
import { type Decimal, grouped, money, sum } from '#basics';
import { addMonths, earliest, type Month, monthOf, monthsBetween } from '#calendar';
import { type Contract, daysIn, stintsIn, termsIn } from '#contracts/rules';
import { billPeriod, contractDeterminants, type KnownMonth, type RatingInputs } from '#rating/rules';
import type { PriceList } from '#tariffs/rules';
import type { Finding } from './notice';

/** The months before `billFrom`, from the first whose tariff, days or terms differ. A year end can carry that on. */
export function alteredMonths(before: Contract, after: Contract, prices: PriceList): Month[] {
  if (!before.billFrom || !after.billFrom) return [];
  const termsOf = (contract: Contract, month: Month): string =>
    JSON.stringify(
      stintsIn(contract, month, prices).map(({ stint }) => [
        [stint.tariff, stint.reactiveMetered],
        daysIn(stint, month),
        termsIn(stint, month),
      ]),
    );
  const last = addMonths(monthOf(earliest(before.billFrom, after.billFrom)), -1);
  const months = monthsBetween(monthOf(earliest(before.from, after.from)), last);
  const first = months.findIndex((month) => termsOf(before, month) !== termsOf(after, month));
  return first < 0 ? [] : months.slice(first);
}

interface Surroundings extends Pick<RatingInputs, 'prices' | 'counterparts'> {
  readonly known: ReadonlyMap<Month, KnownMonth>;
}

/** Each month is rated as if billing had started with it, so a year's instalments are those that the contract states. */
function netOf(contract: Contract, month: Month, { prices, counterparts, known }: Surroundings): Decimal {
  const inputs: RatingInputs = {
    contract: { ...contract, billFrom: `${month}-01`, billing: 'monthly' },
    prices,
    counterparts,
    determinantsIn: (one, stint) => contractDeterminants(stint, prices, known.get(one) ?? { month: one }),
    instalmentsIn: () => undefined,
  };
  const { fees, compensation } = billPeriod(inputs, month);
  return sum([fees.net]).minus(compensation.net);
}

/** `revision` is that of the amendment, so that each amendment can have a notice. There is none without a difference. */
export function takenOverChange(
  { before, after, revision }: { before: Contract; after: Contract; revision: number },
  months: readonly Month[],
  surroundings: Surroundings,
): Finding | undefined {
  const differing = months
    .map((month) => ({ month, amount: netOf(after, month, surroundings).minus(netOf(before, month, surroundings)) }))
    .filter(({ amount }) => !amount.isZero());
  const [first, last] = [differing[0]?.month, differing.at(-1)?.month];
  if (first === undefined) return undefined;
  const cost = money(sum(differing.map(({ amount }) => amount)));
  const text =
    `The amended contract alters ${first === last ? first : `${first} to ${last}`}, which another system billed. ` +
    `On the hours known, the difference is ${grouped(cost)} without VAT. Correct it there, or with \`elnota lines add\``;
  const { id: contract, meteringPoint } = after;
  return {
    kind: 'change-before-takeover',
    period: first,
    contract,
    meteringPoint,
    text,
    cost,
    occasion: String(revision),
  };
}
