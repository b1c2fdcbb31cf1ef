import { Option } from 'commander';
import { AccessModule, CreateToken, ListTokens, RevokeToken, type Token, TOKEN_ROLES, type TokenRole } from '#access';
import { normalTimeText } from '#calendar';
import type { Cli } from '../cli';
import { table } from '../table';

const ROLES_HELP = `
Roles:
  ingest   sends readings, and nothing else
  read     sees everything but the tokens and the raw log, and changes nothing
  operate  both of those, and the billing desk's work: contracts, settling, approving, waiving, estimating
  admin    everything: also prices, companies, erasure and tokens

From the first token on, every request to the API needs one, also after all have been revoked.`;

function tokensText(tokens: readonly Token[]): string {
  return table(tokens, [
    ['Name', (row) => row.name],
    ['Role', (row) => row.role],
    ['Created (normal time)', (row) => normalTimeText(row.createdAt)],
    ['By', (row) => row.createdBy],
    ['Revoked', (row) => row.revokedAt && normalTimeText(row.revokedAt)],
    ['By', (row) => row.revokedBy],
  ]);
}

export function register(cli: Cli): void {
  cli
    .command(
      'tokens create <name>',
      'Create a token and print it, this once; its name is recorded on what it does',
      'tokens create head-end --role ingest',
    )
    .addOption(new Option('--role <role>', 'what it may do').choices(TOKEN_ROLES).makeOptionMandatory())
    .addHelpText('after', ROLES_HELP)
    .action(async (name: string, { role }: { role: TokenRole }) => {
      const command = new CreateToken({ name, role }, cli.caller);
      const token = await cli.using([AccessModule], ({ commands }) => commands.execute(command));
      cli.note('Keep this token now, since it cannot be shown again. Send it as "Authorization: Bearer TOKEN".');
      cli.print(token, ({ secret }) => secret);
    });

  cli.command('tokens list', 'List the tokens, revoked ones too', 'tokens list').action(async () => {
    const tokens = await cli.using([AccessModule], ({ queries }) => queries.execute(new ListTokens()));
    cli.print(tokens, () => (tokens.length > 0 ? tokensText(tokens) : 'No tokens: the API serves this machine only.'));
  });

  cli
    .command('tokens revoke <name>', 'Revoke a token, from its next request', 'tokens revoke head-end')
    .action(async (name: string) => {
      const command = new RevokeToken(name, cli.caller);
      const token = await cli.using([AccessModule], ({ commands }) => commands.execute(command));
      cli.print(token, () => `${name} is revoked.`);
    });
}
