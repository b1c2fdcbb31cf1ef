import { AccessModule, CreateToken, ListTokens, type NewToken, RevokeToken, type Token, TOKEN_ROLES } from '#access';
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
    ['Company', 'company'],
    ['Expires', 'expires'],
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
      'tokens create auditor --role read --company skara --expires 2030-03-31',
    )
    .requiredChoice('--role <role>', 'what it may do', TOKEN_ROLES)
    .option('--company <id>', 'keep it to this grid company')
    .option('--expires <YYYY-MM-DD>', 'the last day on which it works')
    .addHelpText('after', ROLES_HELP)
    .action(async (name: string, { role, company, expires }: Omit<NewToken, 'name'>) => {
      const token = await cli.execute(AccessModule, new CreateToken({ name, role, company, expires }, cli.caller));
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
