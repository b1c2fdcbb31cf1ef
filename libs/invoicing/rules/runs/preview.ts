import { type Money, money, sum, unique } from '#basics';
import type { Month } from '#calendar';
import { type Amounts, amountsOf, type Bill, SIDES } from '#rating/rules';
import { owedOn, type PeriodState } from '../ledger/ledger-state';
import { type Circumstances, historyOf } from './judge';

/** An amount beside what stands for the same period now, for the period before, and for the same period last year. */
export interface Compared {
  readonly amount: Money;
  readonly standing: Money | null;
  readonly previous: Money | null;
  readonly lastYear: Money | null;
}

/** What a run would issue for a period. The amount is what the customer would owe for it, VAT included. */
export interface Preview extends Compared {
  readonly contract: string;
  readonly customer: string;
  readonly period: Month;
  /** Why it would be corrected. */
  readonly reason: string | null;
  /** It would wait for a person. */
  readonly wouldBeHeld: boolean;
  /** Without VAT, and compensation with a minus. */
  readonly lines?: readonly (Compared & { readonly code: string })[];
}

function signed(
  sides: Partial<Record<(typeof SIDES)[number], { amounts: Amounts }>>,
): [code: string, amount: string][] {
  return SIDES.flatMap((side) =>
    (sides[side]?.amounts ?? []).map(([, code, amount]): [string, string] => [
      code,
      side === 'fees' ? amount : sum([amount]).neg().toString(),
    ]),
  );
}

export function previewOf(
  bill: Bill,
  circumstances: Circumstances,
  detail: 'totals' | 'lines',
  about: Pick<Preview, 'reason' | 'wouldBeHeld'>,
): Preview {
  const { previous, lastYear } = historyOf(bill, circumstances);
  const own = circumstances.stateOf(bill.period);
  const standing = SIDES.some((side) => own.standing[side]) ? own : undefined;
  const compared = (amount: Money, of: (state: PeriodState) => Money): Compared => {
    return {
      amount,
      standing: standing ? of(standing) : null,
      previous: previous ? of(previous) : null,
      lastYear: lastYear ? of(lastYear) : null,
    };
  };
  const now = signed({
    fees: { amounts: amountsOf(bill.fees) },
    compensation: { amounts: amountsOf(bill.compensation) },
  });
  const totalOf = (lines: [string, string][], wanted: string): Money =>
    money(sum(lines.flatMap(([code, amount]) => (code === wanted ? amount : []))));
  const codes = unique(
    [now, ...[standing, previous, lastYear].map((state) => signed(state?.standing ?? {}))].flat().map(([code]) => code),
  );
  return {
    contract: bill.rating.contract.id,
    customer: bill.rating.contract.customer,
    period: bill.period,
    ...about,
    ...compared(money(owedOn(bill)), (state) => money(owedOn(state.standing))),
    lines:
      detail === 'lines'
        ? codes.map((code) => ({
            code,
            ...compared(totalOf(now, code), (state) => totalOf(signed(state.standing), code)),
          }))
        : undefined,
  };
}
