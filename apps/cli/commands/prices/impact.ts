import { AdviceModule, AssessImpact, type RevenueChange, type AffectedCustomer, type Impact } from '#advice';
import { grouped } from '#basics';
import { wholeText } from '#tables';
import { readTariffFile } from '#tariffs';
import type { Cli } from '../../cli';
import { type FileOptions, fromFile } from '../../input';
import { type Column, table } from '../../table';
import { counted, sections, signed, warningLines } from '../../text';

const CHANGE: Column<RevenueChange>[] = [
  ['Before', 'before', 'amount'],
  ['After', 'after', 'amount'],
  ['Difference', (row) => signed(row.difference), 'amount'],
  ['%', (row) => row.percent && signed(row.percent), 'amount'],
];

function hitText(title: string, customers: readonly AffectedCustomer[]): string | false {
  return customers.length > 0 && table(customers, [[title, 'customer'], ['Name', 'name'], ...CHANGE]);
}

function impactText(impact: Impact): string {
  const { year, tariffs, customers, warnings } = impact;
  if (tariffs.length === 0)
    return sections(
      `No contract on these tariffs has readings in ${year}. Choose another year with --year.`,
      warningLines(warnings),
    );
  const rows = tariffs.flatMap((tariff) => [
    { ...tariff, name: `${tariff.tariff}, ${counted(tariff.contracts, 'contract')}` },
    ...tariff.lines.map((line) => ({ ...line, name: `  ${line.code}` })),
  ]);
  return sections(
    `On the readings of ${year}. SEK without VAT and energy tax.`,
    table<RevenueChange & { name: string }>([...rows, { ...impact, name: 'In all' }], [['Revenue', 'name'], ...CHANGE]),
    `Customers: ${grouped(customers.payMore)} would pay more, ${grouped(customers.payLess)} less and ${grouped(customers.unchanged)} the same.`,
    hitText('Hardest hit in SEK', impact.hardestInSek),
    hitText('Hardest hit in %', impact.hardestInPercent),
    warningLines(warnings),
  );
}

export function register(cli: Cli): void {
  cli
    .command(
      'tariffs impact <file>',
      "Show what a draft tariff file would do to revenue and to customers, on last year's readings",
      'tariffs impact draft.yaml --top 20',
    )
    .option('--year <YYYY>', 'the year of readings (default: last year)')
    .option('--top <count>', 'how many of the hardest hit to list (default: 10)')
    .encoding()
    .action(async (file: string, { encoding, ...options }: AssessImpact['options'] & FileOptions) => {
      const draft = readTariffFile(file, await fromFile(file, { encoding }, wholeText));
      await cli.show(AdviceModule, new AssessImpact(draft, options, cli.progress), impactText);
    });
}
