import { ArchiveModule, BackUp } from '#archive';
import { grouped } from '#basics';
import type { Cli } from '../cli';
import { existingStore } from '../existing-store';

export function register(cli: Cli): void {
  cli
    .command('backup <file>', 'Copy the store, which may be in use, to a new SQLite file', 'backup elnota-2026-01.db')
    .action(async (to: string) => {
      const address = existingStore(cli);
      const backUp = new BackUp({ from: address.store, to }, cli.caller);
      cli.print(
        await cli.using([ArchiveModule], ({ commands }) => commands.execute(backUp), address),
        ({ file, bytes, holds }) => `Copied the ${holds} to ${file} (${grouped(bytes)} bytes). It works as a --store.`,
      );
    });
}
