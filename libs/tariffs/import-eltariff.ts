import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, parse, quoted } from '#basics';
import { Store } from '#event-store';
import { changePrices } from './change-prices';
import { publicationSchema, publish } from './publish-tariffs';
import {
  type ImportOptions,
  importOptionsSchema,
  remarkSchema,
  replacementsFor,
  translate,
} from './rules/eltariff/translate';

export const eltariffImportSchema = z.object({
  published: z.array(publicationSchema),
  leftOut: z.array(remarkSchema),
  notes: z.array(remarkSchema).describe('What was read one way or may be a mistake, in the published tariffs.'),
});
export type EltariffImport = z.infer<typeof eltariffImportSchema>;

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
    const { versions, leftOut, notes } = translate(response, parse(importOptionsSchema, options));
    return changePrices(this.store, caller, (prices) => {
      const { drafts, result: published } = publish(prices, [...versions, ...replacementsFor(versions, prices)]);
      const takenOver = versions.flatMap(({ id, from, title: name, companyName }) => {
        const earlier = prices.nearest(id, from)?.definition.companyName ?? companyName;
        return earlier === companyName
          ? []
          : { name, text: `${id} was a tariff of ${quoted(earlier)}, and is now one of ${quoted(companyName)}` };
      });
      return { drafts, result: { published, leftOut, notes: [...notes, ...takenOver] } };
    });
  }
}
