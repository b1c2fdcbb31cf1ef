import { AuditModule, Replay, type Replayed } from '#audit';
import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { counted } from '../../text';

function verdictText({ checks }: Replayed): string[] {
  const others = checks.filter(({ verdict }) => verdict !== 'agrees');
  return [
    `Recomputed ${counted(checks.length, 'document')} from their inputs: ${others.length === 0 ? 'all' : checks.length - others.length} agree.`,
    ...others.map(({ number, verdict, differences }) => {
      const how = verdict === 'differs' ? 'differs' : 'was issued by another version of the calculation';
      return `  ${number} ${how}: ${differences.join('; ')}`;
    }),
  ];
}

function replayText(replayed: Replayed): string {
  const { customer, details, asOf, timeline, damage, balance } = replayed;
  const heading = [customer, details?.name, asOf && `as known at ${normalTimeText(asOf)}`].filter(Boolean).join(' · ');
  if (timeline.length === 0) return `${heading}\nNothing had been recorded yet.`;
  const rows = timeline.flatMap(({ reason, ...entry }): Partial<typeof entry>[] => [
    entry,
    ...(reason ? [{ text: `  ↳ ${reason}` }] : []),
  ]);
  return [
    heading,
    '',
    table(rows, [
      ['Recorded (UTC+1)', ({ at }) => at && normalTimeText(at)],
      ['By', 'actor'],
      ['Contract', 'contract'],
      ['Period', 'period'],
      ['Amount', 'amount', 'amount'],
      ['Balance', 'balance', 'amount'],
      ['What', ({ text, unbilled }) => (unbilled ? `Not billed: ${text}` : text)],
    ]).replace(/─{60,}$/m, '─'.repeat(60)),
    '',
    `Billed in all: ${grouped(balance)} SEK with VAT.`,
    ...verdictText(replayed),
    ...(damage ? [`Unbilled readings and prices are left out, since ${damage}. Run \`elnota verify\`.`] : []),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'replay',
      "Rebuild a customer's history from events alone, and recompute each of their documents",
      'replay --customer K-1',
      'replay --customer K-1 --as-of 2025-03-05T12:00:00+01:00',
    )
    .requiredOption('--customer <id>', 'whose history')
    .option('--as-of <instant>', 'leave out all that was recorded later')
    .action(async ({ customer, asOf }: { customer: string; asOf?: string }) => {
      const replayed = await cli.execute(AuditModule, new Replay(customer, asOf));
      cli.print(replayed, replayText);
      if (!replayed.agrees || replayed.damage) cli.needsPerson();
    });
}
