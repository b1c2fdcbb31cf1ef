import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { breaksIn, findingText, type Head, isErasure, type Seal, Sealer } from '#audit';
import { type Caller, grouped, ValidationError } from '#basics';
import { type EventLog, type LoggedEvent, markedUnfinished, pagesOf, Store } from '#event-store';
import { isCustomerStream } from '#parties';
import { DiskMap } from '#staging';
import { copyEvents } from './copy-events';
import { type Bytes, type LogFileEnding, readLogFile } from './rules/log-file';

/** Each erased event costs a filler, and no customer changes address this often. */
const MAX_ERASED_EVENTS = 10_000;

const TOO_MANY_ERASED = `has more than ${grouped(MAX_ERASED_EVENTS)} erased events`;
const NOT_AS_SEALED = 'its events are not those that its ending seals: lines were removed, added or moved';
const ANOTHER_LOG = 'the store holds events that this log does not begin with: import into a new store';

/**
 * Puts an exported log into an empty store, hashes and order intact. The file is checked whole before anything is
 * stored, so it is read twice. A store that holds the start of the same log gets the rest.
 */
export class ImportLog extends Command<LogFileEnding> {
  constructor(
    readonly open: () => Bytes,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportLog)
export class ImportLogHandler implements ICommandHandler<ImportLog> {
  constructor(private readonly store: Store) {}

  async execute({ open, caller: { progress } }: ImportLog): Promise<LogFileEnding> {
    const { log, db, readModels } = this.store;
    const stored = new Sealer();
    for await (const page of pagesOf(log)) stored.add(page.events);

    const ending = await check(open(), stored.seal, async (events, done) => {
      await expectSameCustomers(log, events);
      progress?.('events checked', done);
    });
    await markedUnfinished(db, async () => {
      await check(open(), stored.seal, async (events, done) => {
        await copyEvents(log, events);
        progress?.('events stored', done, ending.events);
      });
    });
    await readModels.catchUp(progress);
    return ending;
  }
}

/** A seal does not cover customers' own streams, so their last events are compared one by one. */
async function expectSameCustomers(log: EventLog, events: readonly LoggedEvent[]): Promise<void> {
  const own = events.filter(({ stream }) => isCustomerStream(stream));
  const stored = await log.lastEvents(own.map(({ stream }) => stream));
  for (const { stream, revision, hash } of own) {
    const last = stored.get(stream);
    if (last?.revision === revision && last.hash !== hash) throw new ValidationError('inconsistent', ANOTHER_LOG);
  }
}

/** Checks the file, and hands each batch of sound events to `onSound`. `stored` is the seal of the store's events. */
async function check(
  bytes: Bytes,
  stored: Seal,
  onSound: (events: readonly LoggedEvent[], done: number) => Promise<void>,
): Promise<LogFileEnding> {
  const sealer = new Sealer(stored);
  const heads = new DiskMap<Head>();
  let events = 0;
  try {
    for await (const part of readLogFile(bytes)) {
      if (!Array.isArray(part)) {
        if (part.events === events && part.seal === sealer.seal) continue;
        throw new ValidationError('inconsistent', NOT_AS_SEALED);
      }
      const breaks = breaksIn(part, heads);
      if (breaks.length > 0) throw new ValidationError('inconsistent', breaks.map(findingText));
      const long = part.find((event) => isErasure(event) && event.revision > MAX_ERASED_EVENTS);
      if (long) throw new ValidationError('limit-exceeded', `${long.stream}: ${TOO_MANY_ERASED}`);
      sealer.add(part);
      await onSound(part, (events += part.length));
    }
  } finally {
    heads.close();
  }
  if (sealer.breach) throw new ValidationError('inconsistent', ANOTHER_LOG);
  return { events, seal: sealer.seal };
}
