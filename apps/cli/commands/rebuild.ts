import { AuditModule, Rebuild } from '#audit';
import type { Cli } from '../cli';
import { counted } from '../table';

export function register(cli: Cli): void {
  cli
    .command('rebuild', 'Drop every read model and build it again from the events; safe to interrupt', 'rebuild')
    .action(async () => {
      const rebuilt = await cli.using([AuditModule], ({ commands }) => commands.execute(new Rebuild(cli.caller)));
      cli.print(rebuilt, ({ events }) => `Rebuilt the read models from ${counted(events, 'event')}.`);
    });
}
