import { stat } from 'node:fs/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import Sqlite from 'better-sqlite3';
import { type Caller, ValidationError } from '#basics';
import { isUrl, newPairing, pagesOf, SqliteDatabase, SqlLog, Store } from '#event-store';
import { copyEvents, expectLogToCopy } from './copy-events';
import { newFile } from './new-file';

const PAGES_PER_STEP = 2000;
const NOT_A_FILE = 'a backup is a file: move a log to a server with `log export` and `log import`';

interface BackedUp {
  readonly file: string;
  readonly bytes: number;
  /** A SQLite store is copied with its tokens and cursors, and a server's log without. Read models are never copied. */
  readonly holds: 'store' | 'log';
}

/** Copies a store that may be in use to a new SQLite file, which is a store itself. `from` is this store's address. */
export class BackUp extends Command<BackedUp> {
  constructor(
    readonly places: { readonly from: string; readonly to: string },
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(BackUp)
export class BackUpHandler implements ICommandHandler<BackUp> {
  constructor(private readonly store: Store) {}

  async execute({ places: { from, to }, caller }: BackUp): Promise<BackedUp> {
    if (isUrl(to)) throw new ValidationError('invalid', NOT_A_FILE, ['to']);
    await expectLogToCopy(this.store);
    await newFile(to, async (draft) => {
      await (isUrl(from) ? this.copyLog(draft, caller) : copyFile(from, draft, caller));
      // A new pairing keeps the copy from being used with read models that were built from the original.
      new Sqlite(draft).exec(newPairing()).close();
    });
    return { file: to, bytes: (await stat(to)).size, holds: isUrl(from) ? 'log' : 'store' };
  }

  private async copyLog(to: string, { progress }: Caller): Promise<void> {
    const log = await SqlLog.open(await SqliteDatabase.open(to));
    try {
      let done = 0;
      for await (const { events } of pagesOf(this.store.log)) {
        await copyEvents(log, events);
        done += events.length;
        progress?.('events copied', done);
      }
    } finally {
      await log.close();
    }
  }
}

async function copyFile(from: string, to: string, { progress }: Caller): Promise<void> {
  const source = new Sqlite(from, { fileMustExist: true });
  try {
    // One snapshot is held throughout. Without it, each commit by someone else would start the copy over.
    source.exec('BEGIN; SELECT 1 FROM sqlite_schema');
    await source.backup(to, {
      progress({ totalPages, remainingPages }) {
        progress?.('pages copied', totalPages - remainingPages, totalPages);
        return PAGES_PER_STEP;
      },
    });
  } finally {
    source.close();
  }
}
