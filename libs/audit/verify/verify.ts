import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { parse, type Progress, ValidationError } from '#basics';
import { isImportUnfinished, type LoggedEvent, pagesOf, Store, UNFINISHED_IMPORT } from '#event-store';
import { DiskMap } from '#staging';
import { breaksIn, type Head, isErasure } from '../rules/verify/chain';
import { findingAt, Findings, findingSchema } from '../rules/verify/finding';
import { Sealer, sealSchema } from '../rules/verify/seal';
import { LedgerCheck } from './ledger-check';
import { lossOf, lostLiveEvents, witnessedEvents } from './witnesses';

export const verifiedSchema = z.object({
  ok: z.boolean(),
  events: z.int(),
  documents: z.int(),
  seal: z.string().describe('Keep it elsewhere, and give it to a later verification.'),
  earlierSealHolds: z.boolean().nullable().describe('Whether the log begins as it did at the given seal, if any.'),
  faults: z.int(),
  findings: z.array(findingSchema).describe('The first thousand faults.'),
  otherCalculations: z.int(),
  otherCalculation: z.array(findingSchema).describe('What an older calculation issued differently. It is no fault.'),
});

export type Verified = z.infer<typeof verifiedSchema>;

/** Checks the log against its hashes and an earlier seal, and every document against its inputs. */
export class Verify extends Query<Verified> {
  constructor(
    readonly options: { readonly seal?: string } = {},
    readonly progress?: Progress,
  ) {
    super();
  }
}

@QueryHandler(Verify)
export class VerifyHandler implements IQueryHandler<Verify> {
  constructor(private readonly store: Store) {}

  async execute({ options, progress }: Verify): Promise<Verified> {
    const earlier = parse(sealSchema.optional(), options.seal, 'seal', ['seal']);
    const [faults, outdated, sealer] = [new Findings(), new Findings(), new Sealer(earlier)];
    const [heads, latest] = [new DiskMap<Head>(), new DiskMap<number>()];
    const ledgers = new LedgerCheck(this.store.log, latest, faults, outdated);
    let events = 0;
    try {
      for await (const page of pagesOf(this.store.log)) {
        await this.checkChains(page.events, heads, faults);
        await ledgers.add(page.events);
        sealer.add(page.events);
        events += page.events.length;
        progress?.('events verified', events);
      }
      await this.checkWitnesses(heads, faults);
    } finally {
      heads.close();
      latest.close();
    }
    if (this.store.damage) faults.add({ fault: 'read-models', text: this.store.damage });
    if (sealer.breach) faults.add({ fault: 'seal', text: sealer.breach });
    if (await isImportUnfinished(this.store.db)) faults.add({ fault: 'unfinished', text: UNFINISHED_IMPORT });
    if (events === 0 && faults.count === 0)
      throw new ValidationError('nothing-to-do', 'the store is empty: is it the right one?');
    return {
      ok: faults.count === 0,
      events,
      documents: ledgers.documents,
      seal: sealer.seal,
      earlierSealHolds: earlier === undefined ? null : !sealer.breach,
      faults: faults.count,
      findings: faults.listed,
      otherCalculations: outdated.count,
      otherCalculation: outdated.listed,
    };
  }

  private async checkChains(events: readonly LoggedEvent[], heads: DiskMap<Head>, faults: Findings): Promise<void> {
    const has = async (stream = '', revision = 0): Promise<boolean> =>
      (await this.store.log.read(stream, revision, revision)).length > 0;
    for (const found of await lostLiveEvents(this.store.log, events, heads)) faults.add(found);
    for (const found of breaksIn(events, heads)) {
      // An event that seems missing may stand later in the log. It is then reported there, as reordered.
      if (found.fault !== 'removed' || !(await has(found.stream, found.revision))) faults.add(found);
    }
    for (const event of events.filter(isErasure)) {
      if (await has(event.stream, event.revision - 1))
        faults.add(findingAt(event, 'unfinished', 'the erasure was cut off: run its command again'));
    }
  }

  /** A witness that differs from its stream's head may only be behind or ahead of it, so the log is asked. */
  private async checkWitnesses(heads: DiskMap<Head>, faults: Findings): Promise<void> {
    for await (const references of witnessedEvents(this.store)) {
      for (const reference of references.filter(({ stream, hash }) => heads.get(stream)?.hash !== hash))
        faults.add(await lossOf(this.store.log, reference, 'the read models know'));
    }
  }
}
