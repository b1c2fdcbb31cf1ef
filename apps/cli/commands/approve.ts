import { allPages, parse, ValidationError } from '#basics';
import type { Elnota } from '#elnota';
import { type Approval, Approve, type HoldFilter, InvoicingModule, ListHolds, owedSchema } from '#invoicing';
import { monthNamed } from '../arguments';
import type { Cli } from '../cli';
import { counted, table } from '../table';

interface Options extends Pick<HoldFilter, 'company' | 'period'> {
  all?: boolean;
  owed?: string;
  reason?: string;
}

export function register(cli: Cli): void {
  async function approveAll(
    { commands, queries }: Elnota,
    contract: string | undefined,
    { company, period, reason }: Options,
  ): Promise<Approval[]> {
    const approved: Approval[] = [];
    for await (const held of allPages((after) =>
      queries.execute(new ListHolds({ reason: 'needs-approval', contract, company, period, after })),
    )) {
      approved.push(...(await commands.execute(new Approve(held, reason, cli.caller))));
      cli.progress('approved', approved.length);
    }
    if (approved.length === 0) throw new ValidationError('TODO', 'nothing waits for approval there');
    return approved;
  }

  cli
    .command(
      'approve [contract] [YYYY-MM...]',
      'Approve what waits for approval, as it is now; the next run issues it',
      'approve C-1001 2025-05 --owed 34831.99',
      'approve --all --company skara --period 2025-05 --reason "Checked against the meter"',
    )
    .option('--all', "approve all that waits, or all of the contract's")
    .option('--company <id>', "with --all: only this grid company's")
    .option('--period <YYYY-MM>', "with --all: only this period's", monthNamed('--period'))
    .option('--owed <SEK>', 'with one period: refuse unless it comes to this, with VAT')
    .option('--reason <text>', 'why, for the log')
    .action(async (contract: string | undefined, periods: string[], options: Options) => {
      if ((options.all ?? false) === periods.length > 0)
        throw new ValidationError('TODO', 'give a contract and a period, or --all');
      if (options.owed !== undefined && periods.length !== 1)
        throw new ValidationError('TODO', '--owed goes with a single period');
      const owed = parse(owedSchema.optional(), options.owed, '--owed');
      const approvals = periods
        .map(monthNamed('the period'))
        .map((period) => ({ contract: contract ?? '', period, owed }));
      const approved = await cli.using([InvoicingModule], (elnota) =>
        options.all
          ? approveAll(elnota, contract, options)
          : elnota.commands.execute(new Approve(approvals, options.reason, cli.caller)),
      );
      cli.print(approved, () => {
        const rows = table(approved, [
          ['Contract', (row) => row.contract],
          ['Period', (row) => row.period],
          ['Owed, with VAT', (row) => row.owed, 'amount'],
        ]);
        return `${rows}\n\nApproved ${counted(approved.length, 'period')}, for the next \`elnota settle\` to issue.`;
      });
    });
}
