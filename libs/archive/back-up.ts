import { stat } from 'node:fs/promises';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import Sqlite from 'better-sqlite3';
import { type Caller, ValidationError } from '#basics';
import { expectWholeLog, isUrl, newPairing, pagesOf, SqliteDatabase, SqlLog, START, Store } from '#event-store';
import { copyEvents } from './copy-events';
import { newFile } from './new-file';

const PAGES_A_STEP = 2000;

export interface BackedUp {
  readonly file: string;
  readonly bytes: number;
  /** Of a file, the log is copied with its tokens and cursors, and of a server without. Read models never are. */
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
    if (isUrl(to))
      throw new ValidationError(
        'TODO',
        'a backup is a file: move a log to a server with `log export` and `log import`',
      );
    await expectWholeLog(this.store.db);
    if ((await this.store.log.follow(START, 1)).events.length === 0)
      throw new ValidationError('TODO', 'the store is empty: is it the right one?');
    await newFile(to, async (draft) => {
      await (isUrl(from) ? this.copyLog(draft, caller) : copyFile(from, draft, caller));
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
        return PAGES_A_STEP;
      },
    });
  } finally {
    source.close();
  }
}
