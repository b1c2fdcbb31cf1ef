import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, groupBy } from '#basics';
import { HOUR_MS, hoursIn, MINUTE_MS, type Month, monthAt, spanOfMonth } from '#calendar';
import { emptyStream, nextEvent, retryOnConflict, Store } from '#event-store';
import { type SpotPrice, SpotPricesImported, spotStream } from './rules/events';

export const spotImportSchema = z.object({ month: z.string(), changed: z.boolean(), missingQuarters: z.int() });
type SpotImport = z.infer<typeof spotImportSchema>;

/** Sets an area's prices. A price that is there already is replaced, and the bills that it reaches are corrected. */
export class ImportSpotPrices extends Command<SpotImport[]> {
  constructor(
    readonly area: string,
    readonly prices: readonly SpotPrice[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportSpotPrices)
export class ImportSpotPricesHandler implements ICommandHandler<ImportSpotPrices> {
  constructor(private readonly store: Store) {}

  async execute(command: ImportSpotPrices): Promise<SpotImport[]> {
    const months: SpotImport[] = [];
    for (const [month, prices] of groupBy(command.prices, ({ startMs }) => monthAt(startMs)))
      months.push(await retryOnConflict(() => this.importMonth(command, month, prices)));
    await this.store.readModels.catchUp(command.caller.progress);
    return months;
  }

  private async importMonth(
    { area, caller }: ImportSpotPrices,
    month: Month,
    prices: SpotPrice[],
  ): Promise<SpotImport> {
    const { log } = this.store;
    const [stream, span] = [spotStream(area, month), spanOfMonth(month)];
    const last = (await log.lastEvents([stream])).get(stream);
    const microSek = last
      ? [...SpotPricesImported.read(last).microSek]
      : Array<number | null>(4 * hoursIn(span)).fill(null);
    for (const price of prices) {
      const quarter = (price.startMs - span.first * HOUR_MS) / (15 * MINUTE_MS);
      microSek.fill(price.microSek, quarter, quarter + price.minutes / 15);
    }
    const draft = SpotPricesImported.draft({ area, month, microSek });
    const changed = !last || draft.data !== SpotPricesImported.upcast(last).data;
    if (changed) await log.append([nextEvent(last ?? emptyStream(stream), draft, this.store.stamp(caller))]);
    return { month, changed, missingQuarters: microSek.filter((price) => price === null).length };
  }
}
