import { Decimal, groupBy, grouped, money } from '#basics';
import { instantText, normalTimeText } from '#calendar';
import { type Award, CompensationAwarded } from '#invoicing/rules';
import { type Compensation, compensationFor, type DocumentLine, outageLines } from '#rating/rules';
import { OUTAGE_CODE } from '#tariffs/rules';
import type { Recomputed } from '../recomputed';
import type { Working } from './working';

const CLAUSE = 'Ellagen, chapter 10, and from 2027 elmarknadslagen (2026:1281), chapter 15';
const FORMULA =
  '12.5 % of the annual cost, and 25 % for each started 24 hours beyond the first; each step at least the minimum, and all at most 300 %';

const sek = (amount: Decimal): string => grouped(money(amount));

function stepsText({ steps, minimum, ceiling, amount }: Compensation): string[] {
  const alike = [...groupBy(steps, ({ percent }) => percent).values()];
  const sumOf = (textOf: (step: Compensation['steps'][number]) => string): string =>
    alike
      .flatMap((own) => own.slice(0, 1).map((step) => `${own.length > 1 ? `${own.length} × ` : ''}${textOf(step)}`))
      .join(' + ');
  return [
    `min(${sumOf(({ share }) => `max(${sek(share)}, ${sek(minimum)})`)}, ${sek(ceiling)})`,
    `min(${sumOf((step) => sek(step.amount))}, ${sek(ceiling)})`,
    `${sek(amount)}, which is deducted`,
  ];
}

function basisText({ basis }: Award, isBusiness: boolean): string {
  if (!basis) return 'as given with the outage';
  return `${grouped(basis.net)}${isBusiness ? '' : ' × 1.25'} × 365/${basis.days}, from the grid fees of ${basis.invoices.join(', ')}`;
}

type Explained = Pick<DocumentLine, 'code' | 'description' | 'month' | 'amount'> &
  Working & { clause: string; hours: [] };

/** How each compensation for an outage on the invoice was worked out. */
export function compensationLines({ bill, events, inputs: { prices, contract } }: Recomputed): Explained[] {
  if (bill.adjustments.waivers.some(({ code }) => code === OUTAGE_CODE)) return [];
  return CompensationAwarded.among(events).flatMap(({ data: award }): Explained[] => {
    const [compensation, [line]] = [compensationFor(award, prices), outageLines(award, prices, bill.period)];
    if (!compensation || !line) return [];
    const { code, description, month, amount } = line;
    const [from, until] = [award.fromMs, award.untilMs].map((ms) => normalTimeText(instantText(ms)));
    const figures = [
      [
        'hours',
        compensation.hours.toDecimalPlaces(2).toString(),
        `${award.outages.join(', ')}, from ${from} until ${until}`,
      ],
      ['annual cost', money(new Decimal(award.annualCost)), basisText(award, contract.business)],
      [
        'minimum',
        money(compensation.minimum),
        `2 % of the price base amount ${grouped(compensation.baseAmount)}, rounded up to 100`,
      ],
    ].map(([name = '', value = '', meaning = '']) => ({ name, value, meaning, month }));
    return [
      {
        code,
        description,
        month,
        amount,
        formula: FORMULA,
        steps: stepsText(compensation),
        figures,
        clause: CLAUSE,
        hours: [],
      },
    ];
  });
}
