import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { parse, text, ValidationError } from '#basics';
import { yearOf } from '#calendar';
import { Store } from '#event-store';
import { loadHistories } from './load-histories';
import { type Savings, savingsOn } from './rules/advice';
import { completed, doubtsOf } from './rules/comparison';
import { datesElsewhere } from './rules/prices-at';
import { WhatIf } from './rules/what-if';
import { type About, findSubject, type SubjectRequest, subjectSchema } from './subject';

export interface AdviseRequest extends SubjectRequest {
  /** Another tariff than the contract's. */
  readonly tariff?: string;
}

export const adviseSchema = subjectSchema.extend({ tariff: text(170).optional() });

export interface Advice extends About, Savings {
  readonly tariff: string;
}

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
      if (!tariff)
        throw new ValidationError('TODO', `${about.point} has no contract in ${yearOf(about.from)}, so name a tariff`);
      const { channel } = prices.get(tariff, about.from);
      if (channel !== (prices.versionsOf(contract.tariff)[0]?.channel ?? 'activeImport'))
        throw new ValidationError('TODO', `${tariff} is for the other direction than ${about.contract ?? about.point}`);
      const sources = { sql, log: this.store.log };
      const historyOf = await loadHistories(sources, [about.point], yearOf(about.from), prices.versionsOf(tariff));
      return { about, asked: new WhatIf({ ...contract, tariff }, prices, historyOf(about.point), about) };
    });
    const { whatIf } = completed(asked);
    const { definition } = whatIf.tariff;
    const warnings = [...about.warnings, ...doubtsOf(whatIf), ...datesElsewhere(definition, yearOf(about.from))];
    return { ...about, warnings, tariff: definition.id, ...savingsOn(whatIf) };
  }
}
