/** A year on other tariffs or terms, beside what it cost. */
import { Decimal, indexBy, type Money, money, unique } from '#basics';
import { termsIn } from '#contracts/rules';
import { companyOf, holds, type TariffDefinition } from '#tariffs/rules';
import { cheapest, WHOLE_KW } from './optimum';
import type { CostLine, Subscribed, Subscription, WhatIf } from './what-if';

export interface Costed {
  readonly tariff: string;
  readonly title: string;
  readonly terms: Subscribed;
  readonly total: Money;
  readonly lines: readonly CostLine[];
}

export interface Alternative extends Costed {
  /** A point cannot choose its grid company, so another's tariff is only for reference. */
  readonly otherCompany: boolean;
  /** The terms that the contract lacks, which were set to the cheapest in whole kW. */
  readonly chosen: readonly Subscription[];
  /** Below 0 if it would have been cheaper. Null if the point has no contract. */
  readonly difference: Money | null;
  readonly lines: readonly (CostLine & { readonly current: Money; readonly difference: Money })[];
  readonly warnings: readonly string[];
}

export interface LeftOut {
  readonly tariff: string;
  readonly reason: string;
}

/** What qualifying depends on, besides the readings. */
export interface Circumstances {
  readonly connection: TariffDefinition['connection'];
  readonly hasConsumptionContract: boolean;
  /** The tariff was asked for by name, so the asker vouches for what readings cannot tell. */
  readonly named: boolean;
}

export function costed(whatIf: WhatIf): Costed {
  const { id, title } = whatIf.tariff.definition;
  return { tariff: id, title, terms: whatIf.subscribed, total: money(whatIf.total), lines: whatIf.lines };
}

/** Gives a what-if the subscriptions that it lacks. */
export function completed(whatIf: WhatIf): { whatIf: WhatIf; chosen: Subscription[] } {
  const terms = termsIn(whatIf.contract, whatIf.months.from);
  const chosen = whatIf.subscriptions.filter((name) => terms[name] === undefined);
  return { whatIf: cheapest(whatIf, chosen, WHOLE_KW) ?? whatIf, chosen };
}

/** Why the point could not have had this tariff on these terms. */
export function obstaclesTo(whatIf: WhatIf, point: Circumstances): string[] {
  const { connection, offered, contracts } = whatIf.tariff.definition;
  const [unsuited] = whatIf.scopes.flatMap((scope) =>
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

/** What makes a cost less sure than an invoice: the first case of each thing that would have held one. */
export function doubtsOf({ holds: all }: WhatIf): string[] {
  return unique(all.map(({ reason }) => reason)).flatMap((reason) => {
    const [first, ...more] = all.filter((hold) => hold.reason === reason);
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
