import { AdviceModule, type Forecast, type ForecastRequest, ForecastYearEnd } from '#advice';
import { grouped } from '#basics';
import { normalTimeText } from '#calendar';
import { sections } from '../advice-text';
import type { Cli } from '../cli';
import { counted, table } from '../table';

function chargesText({ year, contracts, soFar, atYearEnd }: Forecast): string {
  const rows = contracts.flatMap(({ contract, through, lines }) =>
    lines.map((line) => ({ contract, through, ...line })),
  );
  const whose = `${counted(contracts.length, 'contract')} with readings in ${year}`;
  if (rows.length === 0) return `No year-end charge has been incurred (${whose}).`;
  return sections(
    table(rows, [
      ['Contract', (row) => row.contract],
      ['Read into', (row) => row.through],
      ['Line', (row) => row.code],
      ['Quantity', (row) => `${row.quantity} ${row.unit}`, 'amount'],
      ['So far', (row) => row.soFar, 'amount'],
      ['At year end', (row) => row.atYearEnd, 'amount'],
      [
        'Decided on',
        (row) =>
          row.hours
            ?.slice(0, 2)
            .map(({ at }) => normalTimeText(at))
            .join(', '),
      ],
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
    .action(async (request: ForecastRequest) => {
      const query = new ForecastYearEnd(request, cli.progress);
      cli.print(await cli.using([AdviceModule], ({ queries }) => queries.execute(query)), forecastText);
    });
}
