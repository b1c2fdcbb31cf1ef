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
  if (tokens.length === 0) return 'No tokens: the API serves this machine only.';
  return table(tokens, [
    ['Name', 'name'],
    ['Role', 'role'],
    ['Created (normal time)', (row) => normalTimeText(row.createdAt)],
    ['By', 'createdBy'],
    ['Revoked', (row) => row.revokedAt && normalTimeText(row.revokedAt)],
    ['By', 'revokedBy'],
  ]);
}

export function register(cli: Cli): void {
  cli
    .command(
      'tokens create <name>',
      'Create a token and print it, this once; its name is recorded on what it does',
      'tokens create head-end --role ingest',
    )
    .requiredChoice('--role <role>', 'what it may do', TOKEN_ROLES)
    .addHelpText('after', ROLES_HELP)
    .action(async (name: string, { role }: { role: TokenRole }) => {
      const token = await cli.execute(AccessModule, new CreateToken({ name, role }, cli.caller));
      cli.note('Keep this token now, since it cannot be shown again. Send it as "Authorization: Bearer TOKEN".');
      cli.print(token, ({ secret }) => secret);
    });

  cli
    .command('tokens list', 'List the tokens, revoked ones too', 'tokens list')
    .action(() => cli.show(AccessModule, new ListTokens(), tokensText));

  cli
    .command('tokens revoke <name>', 'Revoke a token, from its next request', 'tokens revoke head-end')
    .action((name: string) => cli.show(AccessModule, new RevokeToken(name, cli.caller), () => `${name} is revoked.`));
}
