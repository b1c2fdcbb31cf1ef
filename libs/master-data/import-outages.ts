import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, groupBy, indexBy, money, NotFound, parse, quoted, sum, unique } from '#basics';
import { loadContracts } from '#contracts';
import { retryOnConflict, Store } from '#event-store';
import { type Compensated, compensatedSchema, compensateOutages } from '#invoicing';
import {
  findOutages,
  loadOutages,
  loadPoints,
  type Outage,
  OutageRegistered,
  OUTAGES_STREAM,
  type Registered,
} from '#metering';
import { type Staging } from '#staging';
import { Amendments, importedSchema, termsOf } from './amendments';
import { type MasterDataFile, type Stage, withStaged } from './stage-file';
import { cancelledBy, outageInputSchema } from './rules/inputs';
import { OUTAGE_LAYOUT } from './rules/layouts';

const PAGE = 1000;

export const outagesImportedSchema = importedSchema.extend({
  compensation: z.object({
    count: z.int().describe("How many outage periods at the file's points are owed compensation."),
    amount: z.string().describe('The sum of those whose amount is known.'),
    unknown: z.int().describe('How many lack an annual cost or a price base amount.'),
    items: z.array(compensatedSchema).describe(`At most ${PAGE} of each kind, with the unknown ones first.`),
  }),
});
export type OutagesImported = z.infer<typeof outagesImportedSchema>;
type Outcome = Omit<OutagesImported, 'leftOut'>;

/**
 * Adds or amends outages by id. Several items or rows may share an id, each with points and times of its own. A point that
 * the file no longer names for an outage is taken out of it. The counts are of points. If one is refused, none is stored.
 */
export class ImportOutages extends Command<OutagesImported> {
  constructor(
    readonly file: MasterDataFile,
    readonly caller: Caller,
  ) {
    super();
  }
}

const keyOf = ({ id, meteringPoint }: Pick<Outage, 'id' | 'meteringPoint'>): string => `${id}\n${meteringPoint}`;

@CommandHandler(ImportOutages)
export class ImportOutagesHandler implements ICommandHandler<ImportOutages> {
  constructor(private readonly store: Store) {}

  async execute({ file, caller }: ImportOutages): Promise<OutagesImported> {
    const read = async (value: unknown, stage: Stage<Outage>): Promise<void> => {
      const cancelled = cancelledBy(value);
      for await (const outage of cancelled ? this.cancelled(cancelled) : await this.outagesOf(value))
        stage(keyOf(outage), outage, [], `${quoted(outage.id)} at ${outage.meteringPoint}`);
    };
    const reading = { layout: OUTAGE_LAYOUT, read, progress: caller.progress };
    const imported = await withStaged(file, reading, (staging) => retryOnConflict(() => this.import(staging, caller)));
    await this.store.readModels.catchUp(caller.progress);
    return imported;
  }

  private async *stored(id: string): AsyncGenerator<Registered<Outage>> {
    for (let after = ''; ;) {
      const page = await this.store.read((sql) => findOutages(sql, { id }, [id, after], PAGE));
      yield* page;
      if (page.length < PAGE) return;
      after = page.at(-1)?.meteringPoint ?? '';
    }
  }

  private async *cancelled(id: string): AsyncGenerator<Outage> {
    const found = await this.store.read((sql) => findOutages(sql, { id }, [id, ''], 1));
    if (found.length === 0) throw new NotFound(`id: there is no outage ${quoted(id)} to cancel`, ['id']);
    for await (const outage of this.stored(id)) yield { ...termsOf(outage), cancelled: true };
  }

  /** An outage at a summed point strikes its parts too. Each point gets the annual costs of its own contracts. */
  private async outagesOf(value: unknown): Promise<Outage[]> {
    const {
      id,
      meteringPoints,
      from,
      until,
      compensated,
      annualCost = {},
      cancelled,
    } = parse(outageInputSchema, value);
    const registered = await this.store.read((sql) => loadPoints(sql, meteringPoints));
    const points = new Set([...meteringPoints, ...registered.flatMap(({ sumOf = [] }) => sumOf)]);
    const named = Object.keys(annualCost);
    const contracts = named.length > 0 ? await this.store.read((sql) => loadContracts(sql, 'id', named)) : [];
    const struck = indexBy(
      contracts.filter(({ meteringPoint }) => points.has(meteringPoint)),
      (contract) => contract.id,
    );
    const stray = named.find((contract) => !struck.has(contract));
    if (stray !== undefined)
      throw new NotFound(`annualCost: none of the outage's points has a contract ${quoted(stray)}`, [
        'annualCost',
        stray,
      ]);
    const onPoint = groupBy(contracts, ({ meteringPoint }) => meteringPoint);
    return [...points].map((meteringPoint) => {
      const costs = onPoint
        .get(meteringPoint)
        ?.map((contract) => [contract.id, annualCost[contract.id] ?? ''] as const);
      const terms = {
        compensated: compensated === false ? false : undefined,
        cancelled: cancelled || undefined,
      } as const;
      return {
        id,
        meteringPoint,
        fromMs: from,
        untilMs: until,
        annualCost: costs && Object.fromEntries(costs),
        ...terms,
      };
    });
  }

  private async import(staging: Staging<Outage>, caller: Caller): Promise<Outcome> {
    const { store } = this;
    const amendments = await Amendments.open<Outage>(store, OUTAGES_STREAM, OutageRegistered, caller);
    const ids = new Set<string>();
    for (const batch of staging.batches()) {
      const points = unique(batch.map(({ value }) => value.meteringPoint));
      const stored = indexBy(await store.read((sql) => loadOutages(sql, points), caller.progress), keyOf);
      for (const { id, value } of batch) await amendments.add(value, stored.get(id));
      for (const { value } of batch) ids.add(value.id);
    }
    for (const id of ids) {
      for await (const outage of this.stored(id))
        if (!outage.cancelled && !staging.get(keyOf(outage)))
          await amendments.add({ ...termsOf(outage), cancelled: true }, outage);
    }
    await amendments.flush();
    return { ...amendments.counts, compensation: await this.compensate(ids, caller) };
  }

  /** Goes through every point that these outages have or have had, so that a second import completes one that was cut off. */
  private async compensate(ids: ReadonlySet<string>, caller: Caller): Promise<Outcome['compensation']> {
    const [unknown, known] = [[], []] as [Compensated[], Compensated[]];
    const totals = { count: 0, amount: '0.00', unknown: 0 };
    const settle = async (outages: readonly Outage[]): Promise<void> => {
      const asked = new Set(outages.map(keyOf));
      const found = await compensateOutages(
        this.store,
        unique(outages.map(({ meteringPoint }) => meteringPoint)),
        caller,
      );
      for (const one of found) {
        // A period of several outages is counted with the first of them that the file has.
        if (!asked.has(keyOf({ ...one, id: one.outages.find((id) => ids.has(id)) ?? '' }))) continue;
        totals.count++;
        if (one.amount === null) totals.unknown++;
        else totals.amount = money(sum([totals.amount, one.amount]));
        const list = one.amount === null ? unknown : known;
        if (list.length < PAGE) list.push(one);
      }
      caller.progress?.('outage periods compensated', totals.count);
    };
    const waiting: Outage[] = [];
    for (const id of ids)
      for await (const outage of this.stored(id)) if (waiting.push(outage) === PAGE) await settle(waiting.splice(0));
    await settle(waiting);
    return { ...totals, items: [...unknown, ...known] };
  }
}
