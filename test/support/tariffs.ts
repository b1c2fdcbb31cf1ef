import { PublishTariffs, readTariffFile } from '#tariffs';
import { commandLine } from './command-line';
import { clerk, contract, grid } from './grid';

/** A file with the one tariff `exempel/t`, whose sections are given as YAML. They start on line 6. */
export function tariffFile(sections: string) {
  const lines = sections.replace(/^\n/, '').split('\n');
  const indent = lines[0]!.search(/\S/);
  return [
    'company: exempel',
    'companyName: Exempel Elnät AB',
    'from: 2025-01',
    'direction: consumption',
    'tariffs: { t: { title: Exempel } }',
    ...lines.map((line) => line.slice(indent)),
  ].join('\n');
}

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
