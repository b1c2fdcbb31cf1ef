import { AdviceModule, type Alternative, type CompareRequest, CompareTariffs, type Comparison } from '#advice';
import { groupBy, grouped } from '#basics';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { lines, sections, signed, warningLines } from '../../text';
import { heading, termsText, withSubject } from './subject';

/** How many tariffs are shown line by line when the user has named none. */
const MAX_DETAILED = 3;

function linesText(alternative: Alternative, now: string | undefined): string {
  const { tariff, title, total, difference, warnings } = alternative;
  const rows = [...alternative.lines, { code: 'total', current: now, amount: total, difference }];
  const amounts = table(rows, [
    ['Line', 'code'],
    ['Now', (row) => now && row.current, 'amount'],
    ['Would be', 'amount', 'amount'],
    ['Difference', (row) => now && row.difference && signed(row.difference), 'amount'],
  ]);
  return lines(`${tariff}: ${title}`, amounts, warningLines(warnings));
}

function remark({ otherCompany, chosen, warnings }: Alternative): string {
  const cheapest = chosen.length > 0 && 'at its cheapest subscription';
  return [otherCompany && 'another grid', cheapest, warnings.length > 0 && 'has a warning'].filter(Boolean).join(', ');
}

function comparisonText(comparison: Comparison, detailed: number): string {
  const { current, alternatives, leftOut, warnings } = comparison;
  const reasons = [...groupBy(leftOut, ({ reason }) => reason)].map(
    ([reason, tariffs]) => `  ${tariffs.map(({ tariff }) => tariff).join(', ')}: ${reason}`,
  );
  return sections(
    heading(comparison),
    current && `Now: ${[current.tariff, termsText(current.terms), grouped(current.total)].filter(Boolean).join(', ')}`,
    alternatives.length === 0
      ? 'There is no other tariff to compare with.'
      : table(alternatives, [
          ['Tariff', 'tariff'],
          ['Subscribed', (row) => termsText(row.terms)],
          ['Would be', 'total', 'amount'],
          ['Difference', (row) => row.difference && signed(row.difference), 'amount'],
          ['Note', remark],
        ]),
    ...alternatives.slice(0, detailed).map((alternative) => linesText(alternative, current?.total)),
    alternatives.length > detailed && 'Name a tariff with --tariff to see its lines and warnings.',
    reasons.length > 0 && ['Left out:', ...reasons].join('\n'),
    warningLines(warnings),
  );
}

export function register(cli: Cli): void {
  const command = cli.command(
    'compare',
    "Bill a year of a point's readings on other tariffs or terms, and store nothing",
    'compare --point 735999100000000010',
    'compare --contract C-1001 --tariff skara/n3 --subscribed-kw 550',
  );
  withSubject(command)
    .option('--tariff <id...>', 'only these tariffs (default: all)')
    .option('--company <id>', "only this grid company's tariffs")
    .option('--subscribed-kw <kW>', 'another subscription')
    .option('--subscribed-winter-kw <kW>', 'another winter subscription')
    .option('--parameter <NAME=VALUE...>', 'a value for a parameter that a tariff declares')
    .option('--anyway', 'also bill the tariffs that the point does not qualify for')
    .action(
      ({
        tariff: tariffs,
        parameter: parameters,
        ...request
      }: CompareRequest & { tariff?: string[]; parameter?: string[] }) => {
        const query = new CompareTariffs({ ...request, tariffs, parameters });
        return cli.show(AdviceModule, query, (comparison) =>
          comparisonText(comparison, tariffs?.length ?? MAX_DETAILED),
        );
      },
    );
}
