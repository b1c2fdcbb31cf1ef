import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Sealer } from '#audit';
import type { Progress } from '#basics';
import { pagesOf, Store } from '#event-store';
import { expectLogToCopy } from './copy-events';
import { type LogFileEnding, endingLine, eventLine, HEADING_LINE } from './rules/log-file';

/** Writes the whole log as JSON Lines, as it stands. Others may go on using the store. */
export class ExportLog extends Query<LogFileEnding> {
  constructor(
    readonly write: (text: string) => Promise<unknown>,
    readonly progress?: Progress,
  ) {
    super();
  }
}

@QueryHandler(ExportLog)
export class ExportLogHandler implements IQueryHandler<ExportLog> {
  constructor(private readonly store: Store) {}

  async execute({ write, progress }: ExportLog): Promise<LogFileEnding> {
    await expectLogToCopy(this.store);
    await write(HEADING_LINE);
    const sealer = new Sealer();
    let events = 0;
    for await (const page of pagesOf(this.store.log)) {
      await write(page.events.map(eventLine).join(''));
      sealer.add(page.events);
      events += page.events.length;
      progress?.('events exported', events);
    }
    const ending = { events, seal: sealer.seal };
    await write(endingLine(ending));
    return ending;
  }
}
