import { ArchiveModule, EraseCustomer } from '#archive';
import type { Cli } from '../cli';

export function register(cli: Cli): void {
  cli
    .command(
      'customers erase <id>',
      "Erase a customer's name and address for good, once seven whole calendar years have passed since their last document",
      'customers erase K-1',
    )
    .action(async (customer: string) => {
      const erase = new EraseCustomer(customer, cli.caller);
      cli.print(
        await cli.using([ArchiveModule], ({ commands }) => commands.execute(erase)),
        () =>
          `The name and address of ${customer} are erased from this store.\n` +
          'Backups, exported files and published documents still hold them: see docs/audit.md.',
      );
    });
}
