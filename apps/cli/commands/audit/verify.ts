import { AuditModule, type Finding, findingText, Rebuild, type Verified, Verify } from '#audit';
import { grouped } from '#basics';
import type { Cli } from '../../cli';
import { counted } from '../../text';

function listText(heading: string, listed: readonly Finding[], count: number): string[] {
  const more = count > listed.length ? [`and ${grouped(count - listed.length)} more`] : [];
  return count === 0 ? [] : [heading, ...[...listed.map(findingText), ...more].map((line) => `  ${line}`)];
}

function verifiedText(verified: Verified): string {
  const { ok, events, documents, faults, findings, otherCalculations, otherCalculation } = verified;
  return [
    `Checked ${counted(events, 'event')} and ${counted(documents, 'document')}${ok ? ': no faults' : ''}.`,
    ...listText(`${counted(faults, 'fault')}:`, findings, faults),
    ...listText(
      'Issued by another version of the calculation, which is no fault:',
      otherCalculation,
      otherCalculations,
    ),
    ...(verified.earlierSealHolds ? ['The log begins as it did when the earlier seal was made.'] : []),
    `Seal: ${verified.seal}`,
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'verify',
      'Check the log against its hashes, and every document against its inputs',
      'verify',
      'verify --seal "$(cat last-month.seal)"',
    )
    .option('--seal <seal>', 'an earlier seal, kept elsewhere; it catches a log that was cut short or hashed anew')
    .action(async (options: { seal?: string }) => {
      const verified = await cli.execute(AuditModule, new Verify(options, cli.progress), cli.existingStore());
      cli.print(verified, verifiedText);
      if (!verified.ok) cli.needsPerson();
    });

  cli
    .command('rebuild', 'Drop every read model and build it again from the events; safe to interrupt', 'rebuild')
    .option('--changed', 'build only those that this version has changed, while an older version goes on serving')
    .action(async (options: { changed?: boolean }) => {
      const rebuilt = await cli.execute(AuditModule, new Rebuild(cli.caller, options), {
        ...cli.address(),
        ifDamaged: 'replace',
      });
      cli.print(
        rebuilt,
        ({ events }) =>
          `The read models are up to date. This process projected ${counted(events, 'event')}, and any running service the rest.`,
      );
    });
}
