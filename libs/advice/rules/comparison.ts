/** A year on other tariffs or terms, beside what it cost. */
import { z } from 'zod';
import { Decimal, groupBy, indexBy, type Money, money } from '#basics';
import { termsIn } from '#contracts/rules';
import { companyOf, holds, type TariffDefinition } from '#tariffs/rules';
import { cheapest, WHOLE_KW } from './optimum';
import { costSchema, sek, type Subscription, SUBSCRIPTIONS, type WhatIf } from './what-if';

export const costedSchema = costSchema.extend({ tariff: z.string(), title: z.string() });

export const alternativeSchema = costedSchema.extend({
  otherCompany: z.boolean().describe("A point cannot choose its grid company, so another's tariff is for reference."),
  chosen: z
    .array(z.enum(SUBSCRIPTIONS))
    .describe('The terms that the contract lacks, set to the cheapest in whole kW.'),
  difference: sek.nullable().describe('Below 0 if it would have been cheaper. Null if the point has no contract.'),
  lines: z.array(costSchema.shape.lines.element.extend({ current: sek, difference: sek })),
  warnings: z.array(z.string()),
});

type Costed = z.infer<typeof costedSchema>;
export type Alternative = z.infer<typeof alternativeSchema>;

/** What qualifying depends on, besides the readings. */
interface Circumstances {
  readonly connection: TariffDefinition['connection'];
  readonly hasConsumptionContract: boolean;
  /** The tariff was asked for by name, so the asker vouches for what readings cannot tell. */
  readonly named: boolean;
}

export function costed(whatIf: WhatIf): Costed {
  const { id, title } = whatIf.tariff.definition;
  return { tariff: id, title, terms: whatIf.subscribed, total: money(whatIf.total), lines: whatIf.lines };
}

/** Fills in the subscriptions that the contract lacks. */
export async function withCheapestTerms(whatIf: WhatIf): Promise<{ whatIf: WhatIf; chosen: Subscription[] }> {
  const terms = termsIn(whatIf.contract, whatIf.months.from);
  const chosen = whatIf.subscriptions.filter((name) => terms[name] === undefined);
  return { whatIf: (await cheapest(whatIf, chosen, WHOLE_KW)) ?? whatIf, chosen };
}

/** Why the point could not have had this tariff on these terms. */
export function obstaclesTo(whatIf: WhatIf, point: Circumstances): string[] {
  const { connection, offered, contracts } = whatIf.tariff.definition;
  const [unsuited] = whatIf.ratedMonths.flatMap((scope) =>
    (scope.tariff.definition.suits ?? [])
      .filter(({ that }) => !holds(that, scope))
      .map(({ otherwise }) => `${otherwise}, which ${scope.month} does not meet`),
  );
  return [
    connection && point.connection && connection !== point.connection
      ? `it is for a ${connection} connection, and the point has a ${point.connection} one`
      : undefined,
    whatIf.refusal,
    unsuited,
    contracts?.needsConsumptionContract && !point.hasConsumptionContract
      ? 'it needs a consumption contract on the point'
      : undefined,
    offered !== undefined && !point.named ? `it is offered ${offered}; name it to have it compared` : undefined,
  ].filter((obstacle) => obstacle !== undefined);
}

/** A warning for the first case of each reason that would have held an invoice. */
export function warningsOf({ holds: all }: WhatIf): string[] {
  return [...groupBy(all, ({ reason }) => reason).values()].flatMap(([first, ...more]) => {
    const later = more.length > 0 ? `, and later months are affected too` : '';
    return first ? `${first.month}: ${first.detail}${later}. What is missing costs nothing here.` : [];
  });
}

export function alternativeTo(
  current: Costed | null,
  whatIf: WhatIf,
  about: Pick<Alternative, 'chosen' | 'warnings'>,
): Alternative {
  const other = costed(whatIf);
  const less = (a: Money, b: Money): Money => money(new Decimal(a).minus(b));
  const [before, after] = [indexBy(current?.lines ?? [], ({ code }) => code), indexBy(other.lines, ({ code }) => code)];
  return {
    ...other,
    ...about,
    otherCompany: current !== null && companyOf(current.tariff) !== companyOf(other.tariff),
    difference: current && less(other.total, current.total),
    lines: [...new Map([...before, ...after]).values()].map(({ code, description }) => {
      const [amount = '0.00', was = '0.00'] = [after.get(code)?.amount, before.get(code)?.amount];
      return { code, description, amount, current: was, difference: less(amount, was) };
    }),
  };
}
