import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { breaksIn, DiskMap, findingText, type Head, isErasure, type Seal, Sealer } from '#audit';
import { type Caller, grouped, ValidationError } from '#basics';
import { type EventLog, type LoggedEvent, markedUnfinished, pagesOf, Store } from '#event-store';
import { isCustomerStream } from '#parties';
import { copyEvents } from './copy-events';
import { type Ending, readLogFile } from './rules/log-file';

/** Each erased event costs a filler, and no customer changes address this often. */
const MAX_ERASED_EVENTS = 10_000;

const ANOTHER_LOG = 'the store holds events that this log does not begin with: import into a new store';

/**
 * Puts an exported log into an empty store, hashes and order intact. The file is checked whole before anything is
 * stored, so it is read twice. A store that holds the start of the same log gets the rest.
 */
export class ImportLog extends Command<Ending> {
  constructor(
    readonly open: () => AsyncIterable<Buffer> | Iterable<Buffer>,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportLog)
export class ImportLogHandler implements ICommandHandler<ImportLog> {
  constructor(private readonly store: Store) {}

  async execute({ open, caller: { progress } }: ImportLog): Promise<Ending> {
    const { log, db, readModels } = this.store;
    const present = new Sealer();
    for await (const page of pagesOf(log)) present.add(page.events);

    const ending = await check(open(), present.seal, async (events, done) => {
      await expectSameCustomers(log, events);
      progress?.('events checked', done);
    });
    await markedUnfinished(db, async () => {
      await check(open(), present.seal, async (events, done) => {
        await copyEvents(log, events);
        progress?.('events stored', done, ending.events);
      });
    });
    await readModels.catchUp(progress);
    return ending;
  }
}

/** A seal leaves these out, so they are compared one by one. */
async function expectSameCustomers(log: EventLog, events: readonly LoggedEvent[]): Promise<void> {
  const own = events.filter(({ stream }) => isCustomerStream(stream));
  const stored = await log.lastEvents(own.map(({ stream }) => stream));
  for (const { stream, revision, hash } of own) {
    const last = stored.get(stream);
    if (last?.revision === revision && last.hash !== hash) throw new ValidationError('TODO', ANOTHER_LOG);
  }
}

/** Hands on the file's events as they prove sound. `present` seals what the store holds already. */
async function check(
  bytes: ReturnType<ImportLog['open']>,
  present: Seal,
  onSound: (events: readonly LoggedEvent[], done: number) => Promise<void>,
): Promise<Ending> {
  const sealer = new Sealer(present);
  const heads = await DiskMap.open<Head>();
  let events = 0;
  try {
    for await (const part of readLogFile(bytes)) {
      if (Array.isArray(part)) {
        const streams = part.map(({ stream }) => stream);
        const breaks = await heads.update(streams, (known) => breaksIn(part, known));
        if (breaks.length > 0) throw new ValidationError('TODO', breaks.map(findingText));
        const long = part.find((event) => isErasure(event) && event.revision > MAX_ERASED_EVENTS);
        if (long)
          throw new ValidationError(
            'TODO',
            `${long.stream}: has more than ${grouped(MAX_ERASED_EVENTS)} erased events`,
          );
        sealer.add(part);
        await onSound(part, (events += part.length));
      } else if (part.events !== events || part.seal !== sealer.seal) {
        throw new ValidationError(
          'TODO',
          'its events are not those that its ending seals: lines were removed, added or moved',
        );
      }
    }
  } finally {
    await heads.close();
  }
  if (sealer.breach) throw new ValidationError('TODO', ANOTHER_LOG);
  return { events, seal: sealer.seal };
}
