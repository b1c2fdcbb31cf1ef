import { chunks, Decimal, grouped, MAX_PAGE, money, parse, ValidationError } from '#basics';
import {
  type Approval,
  APPROVAL_CAUSES,
  Approve,
  Decline,
  InvoicingModule,
  ListWaiting,
  owedSchema,
  type Waiting,
  WithdrawApproval,
} from '#invoicing';
import type { Cli } from '../../cli';
import { parsePeriod } from '../../options';
import { table } from '../../table';
import { counted, sections } from '../../text';

interface Options extends Omit<ListWaiting['filter'], 'contract'> {
  all?: boolean;
  dryRun?: boolean;
  owed?: string;
  reason?: string;
}

function waitingText({ count, owed, billedBefore }: Waiting): string {
  const more = money(new Decimal(owed).minus(billedBefore));
  const corrects = billedBefore === '0.00' ? '' : `, which is ${grouped(more)} more than stands now`;
  return `${counted(count, 'period')}, for ${grouped(owed)} SEK with VAT${corrects}`;
}

/** Only what has been counted is approved, and only for the amounts that were. */
function approveAll(
  cli: Cli,
  contract: string | undefined,
  { company, period, cause, dryRun, reason }: Options,
): Promise<void> {
  return cli.using([InvoicingModule], async ({ commands, queries }) => {
    const waiting = await queries.execute(new ListWaiting({ contract, company, period, cause }));
    if (dryRun) {
      cli.print(waiting, () =>
        sections(waiting.count > 0 && approvalsText(waiting.approvals), `Would approve ${waitingText(waiting)}.`),
      );
      return;
    }
    if (waiting.count === 0) throw new ValidationError('nothing-to-do', 'nothing waits for approval there');
    cli.note(`Approving ${waitingText(waiting)}.`);
    const approved: Approval[] = [];
    for (const some of chunks(waiting.approvals, MAX_PAGE)) {
      approved.push(...(await commands.execute(new Approve(some, reason, cli.caller))));
      cli.progress('approved', approved.length);
    }
    cli.print(approved, approvedText);
  });
}

function approvalsText(approvals: readonly Approval[]): string {
  return table(approvals, [
    ['Contract', 'contract'],
    ['Period', 'period'],
    ['Owed, with VAT', 'owed', 'amount'],
  ]);
}

function approvedText(approved: readonly Approval[]): string {
  return `${approvalsText(approved)}\n\nApproved ${counted(approved.length, 'period')}, for the next \`elnota settle\` to issue.`;
}

export function register(cli: Cli): void {
  cli
    .command(
      'approve [contract] [YYYY-MM...]',
      'Approve what waits for approval, as it is now; the next run issues it',
      'approve C-1001 2025-05 --owed 34831.99',
      'approve --all --company skara --period 2025-05 --reason "Checked against the meter"',
      'approve --all --cause estimate --dry-run',
    )
    .option('--all', "approve all that waits, or all of the contract's")
    .option('--company <id>', "with --all: only this grid company's")
    .month('--period', "with --all: only this period's")
    .choice('--cause <cause>', 'with --all: only what waits for this cause and no other', APPROVAL_CAUSES)
    .option('--dry-run', 'with --all: approve nothing, and say how many it would take and for what sum')
    .option('--owed <SEK>', 'with one period: refuse unless it comes to this, with VAT')
    .option('--reason <text>', 'why, for the log')
    .action(async (contract: string | undefined, periods: string[], options: Options) => {
      const { all = false, cause, dryRun, reason } = options;
      if (all === periods.length > 0)
        throw new ValidationError(all ? 'inconsistent' : 'missing', 'give a contract and a period, or --all');
      if (options.owed !== undefined && periods.length !== 1)
        throw new ValidationError('inconsistent', '--owed goes with a single period');
      if (all) return approveAll(cli, contract, options);
      if (cause ?? dryRun) throw new ValidationError('inconsistent', '--cause and --dry-run go with --all');
      const owed = parse(owedSchema.optional(), options.owed, '--owed');
      const approvals = periods.map((written) => ({ contract: contract ?? '', period: parsePeriod(written), owed }));
      return cli.show(InvoicingModule, new Approve(approvals, reason, cli.caller), approvedText);
    });

  cli
    .command(
      'unapprove <contract> <YYYY-MM>',
      'Withdraw an approval that no run has issued',
      'unapprove C-1001 2025-05 --reason "Approved by mistake"',
    )
    .reason()
    .action((contract: string, written: string, { reason }: { reason: string }) => {
      const command = new WithdrawApproval({ contract, period: parsePeriod(written), reason }, cli.caller);
      return cli.show(InvoicingModule, command, ({ period }) => `${contract} for ${period} is no longer approved.`);
    });

  cli
    .command(
      'stand <contract> <YYYY-MM>',
      'Decline the correction that waits for approval, so that the invoice stands',
      'stand C-1008 2025-02 --reason "Our own fault"',
    )
    .reason()
    .option('--owed <SEK>', 'refuse unless the correction comes to this, with VAT')
    .option('--withdraw', 'have the next run judge a correction that was left unissued anew')
    .action(
      (
        contract: string,
        written: string,
        { withdraw, ...options }: { reason: string; owed?: string; withdraw?: boolean },
      ) => {
        const command = new Decline({ contract, period: parsePeriod(written), ...options }, cli.caller, withdraw);
        return cli.show(InvoicingModule, command, ({ period, difference }) =>
          withdraw
            ? `The next \`elnota settle\` judges ${contract}'s correction for ${period} anew.`
            : `${contract}'s invoice for ${period} stands. The correction would have added ${grouped(difference)} with VAT.`,
        );
      },
    );
}
