import { PublishTariffs, readTariffFile } from '#tariffs';
import { clerk, contract } from '../support/grid';
import { scratchFile } from '../support/scratch';
import { gridWithCommands, tariffFile } from '../support/tariffs';

/** A version with a transfer fee of 10 öre, and these sections, given as YAML's flow mappings without their braces. */
export function version(from: string, { measures = '', prices = '', lines = '', more = '' } = {}) {
  const sections = [
    `measures: { E: { take: energy, of: activeImport }, ${measures} }`,
    `prices: { transfer: 0.1, ${prices} }`,
    `lines: { transfer: { description: Överföring, quantity: E, unit: kWh }, ${lines} }`,
    more,
  ];
  return readTariffFile('t.yaml', tariffFile(sections.join('\n')).replace('2025-01', from))[0]!;
}

export const PEAK = 'P: { take: peak, of: activeImport }';

/** A version with a line `power` at 240 kr. */
export function withPower(from: string, quantity: string, { measures = PEAK, line = '', more = '' } = {}) {
  const lines = `power: { description: Effekt, quantity: '${quantity}', unit: kW, ${line} }`;
  return version(from, { measures, prices: 'power: 240', lines, more });
}

/** A contract from November 2024 on a version that measures only energy. It draws 100 kW, and 500 kW in one hour of November. */
export async function sinceNovember(terms: Record<string, unknown> = {}, ...later: ReturnType<typeof version>[]) {
  const grid = await gridWithCommands();
  const publish = (...versions: typeof later) => grid.commands.execute(new PublishTariffs(versions, clerk));
  const amend = (more = {}) =>
    grid.contracts(contract('exempel/t', { energyTax: 'exempt', from: '2024-11-01', ...terms, ...more }));
  await publish(version('2024-01'), ...later);
  await amend();
  await grid.steady('2024-11', '2025-01', { activeImport: 100 });
  await grid.hours('2024-11-12T10', { activeImport: [500] });
  await grid.store.readModels.catchUp();
  const details = async (through: string) =>
    (await grid.settle(through)).held.map(({ period, reason, detail }) => `${period} ${reason}: ${detail}`);
  const spot = async (month: string, hours: number) => {
    const start = Date.parse(`${month}-01T00:00+01:00`);
    const rows = Array.from({ length: hours }, (_, at) => `${new Date(start + at * 3_600_000).toISOString()},2`);
    const file = scratchFile('spot.csv', ['start,price', ...rows].join('\n'));
    await grid.json('spot', 'import', file, '--area', 'SE3', '--unit', 'SEK/kWh');
  };
  return { ...grid, publish, amend, details, spot };
}
