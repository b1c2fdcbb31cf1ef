import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { parse, type Progress, ValidationError } from '#basics';
import { isImportUnfinished, type LoggedEvent, pagesOf, Store, UNFINISHED_IMPORT } from '#event-store';
import { DiskMap } from './disk-map';
import { LedgerCheck } from './ledger-check';
import { breaksIn, type Head, isErasure } from '../rules/verify/chain';
import { type Finding, findingAt } from '../rules/verify/finding';
import { type Seal, Sealer, sealSchema } from '../rules/verify/seal';
import { lossOf, witnessedPins } from './witnesses';

/** How many findings of each sort are listed. The rest are counted. */
export const MAX_LISTED = 1000;

export interface Verified {
  readonly ok: boolean;
  readonly events: number;
  readonly documents: number;
  /** To keep elsewhere, and give to a later run. */
  readonly seal: Seal;
  /** Whether the log still begins as it did at the earlier seal. Null if none was given. */
  readonly earlierSealHolds: boolean | null;
  readonly faults: number;
  readonly findings: readonly Finding[];
  /** What another version of the calculation issued and this one would not. These are no faults. */
  readonly otherCalculations: number;
  readonly otherCalculation: readonly Finding[];
}

/** Checks the log against its hashes and an earlier seal, and every document against its inputs. Changes nothing. */
export class Verify extends Query<Verified> {
  constructor(
    readonly options: { readonly seal?: string } = {},
    readonly progress?: Progress,
  ) {
    super();
  }
}

/** One damaged event can be met many times, through all that pins it. */
class Findings {
  count = 0;
  private readonly byPlace = new Map<string, Finding>();

  readonly add = (finding: Finding): void => {
    const { fault, stream, revision } = finding;
    const key = JSON.stringify([fault, stream, revision, fault === 'document' && finding.text]);
    if (this.byPlace.has(key)) return;
    if (this.count++ < MAX_LISTED || stream === undefined) this.byPlace.set(key, finding);
  };

  get listed(): Finding[] {
    return [...this.byPlace.values()];
  }
}

@QueryHandler(Verify)
export class VerifyHandler implements IQueryHandler<Verify> {
  constructor(private readonly store: Store) {}

  async execute({ options, progress }: Verify): Promise<Verified> {
    const earlier = parse(sealSchema.optional(), options.seal, 'seal');
    const [faults, outdated, sealer] = [new Findings(), new Findings(), new Sealer(earlier)];
    const [heads, latest] = [await DiskMap.open<Head>(), await DiskMap.open<number>()];
    const ledgers = new LedgerCheck(this.store.log, latest, { fault: faults.add, otherCalculation: outdated.add });
    let events = 0;
    try {
      for await (const page of pagesOf(this.store.log)) {
        (await this.breaks(page.events, heads)).forEach(faults.add);
        await ledgers.add(page.events);
        sealer.add(page.events);
        events += page.events.length;
        progress?.('events verified', events);
      }
      for await (const loss of this.losses(heads)) faults.add(loss);
    } finally {
      await heads.close();
      await latest.close();
    }
    if (sealer.breach) faults.add({ fault: 'seal', text: sealer.breach });
    if (await isImportUnfinished(this.store.db)) faults.add({ fault: 'unfinished', text: UNFINISHED_IMPORT });
    if (events === 0 && faults.count === 0)
      throw new ValidationError('TODO', 'the store is empty: is it the right one?');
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

  private async breaks(events: readonly LoggedEvent[], heads: DiskMap<Head>): Promise<Finding[]> {
    const has = async (stream: string, revision: number): Promise<boolean> =>
      (await this.store.log.read(stream, revision, revision)).length > 0;
    const streams = events.map(({ stream }) => stream);
    const findings: Finding[] = [];
    for (const found of await heads.update(streams, (known) => breaksIn(events, known))) {
      // An event that only comes too late is named when it does.
      if (found.fault !== 'removed' || !(await has(found.stream ?? '', found.revision ?? 0))) findings.push(found);
    }
    for (const event of events.filter(isErasure)) {
      if (!(await has(event.stream, event.revision - 1))) continue;
      findings.push(findingAt(event, 'unfinished', 'the erasure was cut off: run `elnota customers erase` again'));
    }
    return findings;
  }

  /** A witness that differs from the head may only be behind it, or have moved on meanwhile, so the log is asked. */
  private async *losses(heads: DiskMap<Head>): AsyncGenerator<Finding> {
    for await (const pins of witnessedPins(this.store)) {
      const known = await heads.get(pins.map(({ stream }) => stream));
      for (const pin of pins.filter(({ stream, hash }) => known.get(stream)?.hash !== hash)) {
        const loss = await lossOf(this.store.log, pin, 'the read models know');
        if (loss) yield loss;
      }
    }
  }
}
