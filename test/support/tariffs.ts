import { PublishTariffs, readTariffFile } from '#tariffs';
import { tariffFile } from '../tariffs/tariff-file';
import { commandLine } from './command-line';
import { clerk, contract, grid } from './grid';

export { tariffFile };

/** A grid with the command line on its store. */
export async function gridWithCommands() {
  const elnota = await grid();
  const { run, json } = commandLine(elnota.path);
  return { ...elnota, run, json };
}

/** A grid with a contract, free of energy tax, on a tariff of these sections. */
export async function onTariff(sections: string, terms: Record<string, unknown> = {}) {
  const elnota = await gridWithCommands();
  await elnota.commands.execute(new PublishTariffs(readTariffFile('t.yaml', tariffFile(sections)), clerk));
  await elnota.contracts(contract('exempel/t', { energyTax: 'exempt', ...terms }));
  return elnota;
}
