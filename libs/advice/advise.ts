import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { parse, text, ValidationError } from '#basics';
import { latest, type Month, yearOf } from '#calendar';
import { termsIn } from '#contracts';
import { Store } from '#event-store';
import { loadHistories } from './load-histories';
import { savingsOn, savingsSchema } from './rules/savings';
import { withCheapestTerms, warningsOf } from './rules/comparison';
import { channelOf } from './rules/history';
import { holidayWarnings } from './rules/timeless-prices';
import { WhatIf } from './rules/what-if';
import { aboutSchema, findSubject, pricesIn, type Subject, subjectSchema } from './subject';

export const adviseSchema = subjectSchema.extend({
  /** Asks for advice on another tariff than the contract's. */
  tariff: text(170).optional(),
  latestPrices: z
    .boolean()
    .optional()
    .describe('Bills all the months at the last published prices, if those are newer.'),
});
export type AdviseRequest = z.infer<typeof adviseSchema>;

export const adviceSchema = aboutSchema.extend({
  tariff: z.string(),
  pricesOf: z.string().nullable().describe('The month whose prices were used throughout, if any.'),
  ...savingsSchema.shape,
});
export type Advice = z.infer<typeof adviceSchema>;

/** What another subscription, reactive compensation or lower peaks would have saved in a year. Stores nothing. */
export class Advise extends Query<Advice> {
  constructor(readonly request: AdviseRequest) {
    super();
  }
}

/** The month from which the tariff's last published prices hold, unless they held all through the months asked about. */
function newerPrices({ contract, prices, about }: Subject, tariff = contract.tariff): Month | undefined {
  const from = prices.versionsOf(tariff).at(-1)?.definition.from;
  return from !== undefined && from > about.from ? from : undefined;
}

/** Savings are counted from the subscription that holds in this month, since an earlier one has been changed already. */
function onTermsOf(month: Month, asked: WhatIf): { whatIf: WhatIf; warnings: string[] } {
  const terms = termsIn(asked.contract, month);
  const changed = asked.subscriptions.filter((name) =>
    asked.ratedMonths.some((rated) => termsIn(asked.contract, rated.month)[name] !== terms[name]),
  );
  if (changed.length === 0) return { whatIf: asked, warnings: [] };
  return {
    whatIf: asked.subscribing(Object.fromEntries(changed.map((name) => [name, terms[name]]))),
    warnings: [`The subscription has changed. Every month is billed here on that of ${month}.`],
  };
}

@QueryHandler(Advise)
export class AdviseHandler implements IQueryHandler<Advise> {
  constructor(private readonly store: Store) {}

  async execute(query: Advise): Promise<Advice> {
    const request = parse(adviseSchema, query.request);
    const { about, asked, pricesOf, newer } = await this.store.read(async (sql) => {
      const found = await findSubject(sql, request);
      const newer = request.pricesOf === undefined ? newerPrices(found, request.tariff) : undefined;
      const pricesOf = request.latestPrices && newer ? newer : request.pricesOf;
      const { contract, about } = found;
      const prices = request.latestPrices && newer ? pricesIn(newer, found.prices, contract) : found.prices;
      const { tariff = contract.tariff } = request;
      const year = yearOf(about.from);
      if (!tariff)
        throw new ValidationError('missing', `${about.point} has no contract in ${year}, so name a tariff`, ['tariff']);
      if (prices.get(tariff, about.from).channel !== channelOf(prices, contract.tariff)) {
        const message = `${tariff} is for the other direction than ${about.contract ?? about.point}`;
        throw new ValidationError('inconsistent', message, ['tariff']);
      }
      const historyOf = await loadHistories(sql, this.store.log, [about.point], year, prices.versionsOf(tariff));
      return {
        about,
        pricesOf,
        newer,
        asked: new WhatIf({ ...contract, tariff }, prices, historyOf(about.point), about),
      };
    });
    const present = onTermsOf(latest(about.through, pricesOf), asked);
    const { whatIf } = await withCheapestTerms(present.whatIf);
    const { definition } = whatIf.tariff;
    const warnings = [
      ...about.warnings,
      ...present.warnings,
      ...(newer && !pricesOf && newer > about.through
        ? [`Other prices hold from ${newer}, and are not used here.`]
        : []),
      ...warningsOf(whatIf),
      ...holidayWarnings(definition, yearOf(about.from)),
    ];
    return { ...about, warnings, tariff: definition.id, pricesOf: pricesOf ?? null, ...(await savingsOn(whatIf)) };
  }
}
