import { allPages, parse, ValidationError } from '#basics';
import { type Approval, Approve, type HoldFilter, InvoicingModule, ListHolds, owedSchema } from '#invoicing';
import type { Cli } from '../../cli';
import { parsePeriod } from '../../options';
import { table } from '../../table';
import { counted } from '../../text';

interface Options extends Pick<HoldFilter, 'company' | 'period'> {
  all?: boolean;
  owed?: string;
  reason?: string;
}

function approveAll(cli: Cli, filter: HoldFilter, reason: string | undefined): Promise<Approval[]> {
  return cli.using([InvoicingModule], async ({ commands, queries }) => {
    const approved: Approval[] = [];
    for await (const held of allPages((after) => queries.execute(new ListHolds({ ...filter, after })))) {
      approved.push(...(await commands.execute(new Approve(held, reason, cli.caller))));
      cli.progress('approved', approved.length);
    }
    if (approved.length === 0) throw new ValidationError('nothing-to-do', 'nothing waits for approval there');
    return approved;
  });
}

function approvedText(approved: readonly Approval[]): string {
  const rows = table(approved, [
    ['Contract', 'contract'],
    ['Period', 'period'],
    ['Owed, with VAT', 'owed', 'amount'],
  ]);
  return `${rows}\n\nApproved ${counted(approved.length, 'period')}, for the next \`elnota settle\` to issue.`;
}

export function register(cli: Cli): void {
  cli
    .command(
      'approve [contract] [YYYY-MM...]',
      'Approve what waits for approval, as it is now; the next run issues it',
      'approve C-1001 2025-05 --owed 34831.99',
      'approve --all --company skara --period 2025-05 --reason "Checked against the meter"',
    )
    .option('--all', "approve all that waits, or all of the contract's")
    .option('--company <id>', "with --all: only this grid company's")
    .month('--period', "with --all: only this period's")
    .option('--owed <SEK>', 'with one period: refuse unless it comes to this, with VAT')
    .option('--reason <text>', 'why, for the log')
    .action(async (contract: string | undefined, periods: string[], options: Options) => {
      const { all = false, company, period, reason } = options;
      if (all === periods.length > 0)
        throw new ValidationError(all ? 'inconsistent' : 'missing', 'give a contract and a period, or --all');
      if (options.owed !== undefined && periods.length !== 1)
        throw new ValidationError('inconsistent', '--owed goes with a single period');
      const owed = parse(owedSchema.optional(), options.owed, '--owed');
      const approvals = periods.map((written) => ({ contract: contract ?? '', period: parsePeriod(written), owed }));
      const approved = all
        ? await approveAll(cli, { reason: 'needs-approval', contract, company, period }, reason)
        : await cli.execute(InvoicingModule, new Approve(approvals, reason, cli.caller));
      cli.print(approved, approvedText);
    });
}
