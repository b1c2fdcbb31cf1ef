import { AdviceModule, type Forecast, type ForecastRequest, ForecastYearEnd } from '#advice';
import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { counted, sections } from '../../text';

const startOf = ({ at }: { at: string }): string => normalTimeText(at);

function chargesText({ year, contracts, soFar, atYearEnd }: Forecast): string {
  const rows = contracts.flatMap(({ contract, through, lines }) =>
    lines.map((line) => ({ contract, through, ...line })),
  );
  const whose = `${counted(contracts.length, 'contract')} with readings in ${year}`;
  if (rows.length === 0) return `No year-end charge has been incurred (${whose}).`;
  return sections(
    table(rows, [
      ['Contract', 'contract'],
      ['Read into', 'through'],
      ['Line', 'code'],
      ['Quantity', (row) => `${row.quantity} ${row.unit}`, 'amount'],
      ['So far', 'soFar', 'amount'],
      ['At year end', 'atYearEnd', 'amount'],
      ['Decided on', ({ hours = [] }) => hours.slice(0, 2).map(startOf).join(', ')],
    ]),
    `${whose}: ${grouped(soFar)} so far, and ${grouped(atYearEnd)} at year end if no later hour adds anything. SEK without VAT.`,
  );
}

function forecastText(forecast: Forecast): string {
  const leftOut = forecast.leftOut.map(({ contract, reason }) => `Left out ${contract}: ${reason}.`);
  return [chargesText(forecast), ...leftOut].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'forecast',
      'Show the year-end charges that a running year has already incurred',
      'forecast',
      'forecast --contract C-1001',
    )
    .option('--contract <id>', 'only this contract')
    .option('--point <id>', "only this metering point's contracts")
    .option('--year <YYYY>', 'the year (default: that of the latest readings)')
    .action((request: ForecastRequest) =>
      cli.show(AdviceModule, new ForecastYearEnd(request, cli.progress), forecastText),
    );
}
