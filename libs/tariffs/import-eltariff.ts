import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse } from '#basics';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { type Publication, publish } from './publish-tariffs';
import { type ImportOptions, replacementsFor, translate, type Translation } from './rules/eltariff/translate';
import { area, slug } from './rules/language';

export const importOptionsSchema = z.object({ company: slug, area: area.optional() });

export interface EltariffImport extends Omit<Translation, 'versions'> {
  readonly published: readonly Publication[];
}

/** Publishes the tariffs of an Eltariff response that can be read for certain, and names the rest. */
export class ImportEltariff extends Command<EltariffImport> {
  constructor(
    /** The response's JSON, parsed. */
    readonly response: unknown,
    readonly options: ImportOptions,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportEltariff)
export class ImportEltariffHandler implements ICommandHandler<ImportEltariff> {
  constructor(private readonly store: Store) {}

  async execute({ response, options, caller }: ImportEltariff): Promise<EltariffImport> {
    const { versions, ...remarks } = translate(response, parse(importOptionsSchema, options));
    const published = await changePrices(this.store, caller, (prices) =>
      publish(prices, [...versions, ...replacementsFor(versions, prices)]),
    );
    return { published, ...remarks };
  }
}
