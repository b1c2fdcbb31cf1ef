import { allPages } from '#basics';
import {
  AcknowledgeNotices,
  ALL_CHECKS,
  CheckNotices,
  type ListedNotice,
  ListNotices,
  type NoticeFilter,
  NoticesModule,
} from '#notices';
import type { Cli } from '../cli';
import { table } from '../table';
import { counted } from '../text';

function noticesText(notices: readonly ListedNotice[]): string {
  return table(notices, [
    ['Id', 'id'],
    ['Contract or point', ({ contract, meteringPoint }) => contract ?? meteringPoint],
    ['Period', 'period'],
    ['Kind', 'kind'],
    ['Cost, SEK', 'cost', 'amount'],
    ['Seen by', 'acknowledgedBy'],
    ['Notice', 'text'],
  ]);
}

export function register(cli: Cli): void {
  cli
    .command('notices list', 'Raise the notices that are due, and list all in the order raised', 'notices list --open')
    .option('--contract <id>', 'only those of this contract')
    .option('--kind <kind>', 'only those of this kind, such as overrun')
    .option('--open', 'only those that nobody has acknowledged')
    .action((filter: NoticeFilter) =>
      cli.using([NoticesModule], async ({ commands, queries }) => {
        await commands.execute(new CheckNotices(ALL_CHECKS, cli.caller));
        const pages = allPages((after) => queries.execute(new ListNotices({ ...filter, after })));
        await cli.printPages(pages, noticesText, 'No notices.');
      }),
    );

  cli
    .command(
      'notices acknowledge <id...>',
      'Record that notices have been seen',
      'notices acknowledge 3f9a1c07be52d846',
    )
    .action(async (ids: string[]) => {
      const result = await cli.execute(NoticesModule, new AcknowledgeNotices(ids, cli.caller));
      cli.print(result, ({ acknowledged }) => `${counted(acknowledged, 'notice')} acknowledged.`);
    });
}
