import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { parse, text, ValidationError } from '#basics';
import { yearOf } from '#calendar';
import { Store } from '#event-store';
import { loadHistories } from './load-histories';
import { savingsOn, savingsSchema } from './rules/savings';
import { withCheapestTerms, warningsOf } from './rules/comparison';
import { channelOf } from './rules/history';
import { holidayWarnings } from './rules/timeless-prices';
import { WhatIf } from './rules/what-if';
import { aboutSchema, findSubject, subjectSchema } from './subject';

/** `tariff` asks for advice on another tariff than the contract's. */
export const adviseSchema = subjectSchema.extend({ tariff: text(170).optional() });
export type AdviseRequest = z.infer<typeof adviseSchema>;

export const adviceSchema = aboutSchema.extend({ tariff: z.string(), ...savingsSchema.shape });
export type Advice = z.infer<typeof adviceSchema>;

/** What another subscription, reactive compensation or lower peaks would have saved in a year. Stores nothing. */
export class Advise extends Query<Advice> {
  constructor(readonly request: AdviseRequest) {
    super();
  }
}

@QueryHandler(Advise)
export class AdviseHandler implements IQueryHandler<Advise> {
  constructor(private readonly store: Store) {}

  async execute(query: Advise): Promise<Advice> {
    const request = parse(adviseSchema, query.request);
    const { about, asked } = await this.store.read(async (sql) => {
      const { contract, prices, about } = await findSubject(sql, request);
      const { tariff = contract.tariff } = request;
      const year = yearOf(about.from);
      if (!tariff)
        throw new ValidationError('missing', `${about.point} has no contract in ${year}, so name a tariff`, ['tariff']);
      if (prices.get(tariff, about.from).channel !== channelOf(prices, contract.tariff)) {
        const message = `${tariff} is for the other direction than ${about.contract ?? about.point}`;
        throw new ValidationError('inconsistent', message, ['tariff']);
      }
      const historyOf = await loadHistories(sql, this.store.log, [about.point], year, prices.versionsOf(tariff));
      return { about, asked: new WhatIf({ ...contract, tariff }, prices, historyOf(about.point), about) };
    });
    const { whatIf } = await withCheapestTerms(asked);
    const { definition } = whatIf.tariff;
    const warnings = [...about.warnings, ...warningsOf(whatIf), ...holidayWarnings(definition, yearOf(about.from))];
    return { ...about, warnings, tariff: definition.id, ...(await savingsOn(whatIf)) };
  }
}
