/** The tariffs and tax rates that come with the program, in `data/`. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { decimal, PACKAGE_ROOT, parse } from '#basics';
import { month } from '#calendar';
import { chain, Conflict, type Draft, emptyStream, type Store } from '#event-store';
import { EnergyTaxSet, PRICES_STREAM, TariffPublished } from './rules/events';
import { readTariffFile, yaml } from './rules/tariff-file';

const taxSchema = z.array(z.strictObject({ from: month, standard: decimal, northernDeduction: decimal }));

export function shippedPrices(): Draft[] {
  const read = (...path: string[]): string => readFileSync(join(PACKAGE_ROOT, 'data', ...path), 'utf8');
  const files = readdirSync(join(PACKAGE_ROOT, 'data', 'tariffs')).sort();
  const tariffs = files.flatMap((file) => readTariffFile(file, read('tariffs', file)));
  const rates = parse(taxSchema, yaml().parse(read('energy-tax.yaml')));
  return [
    ...tariffs.map((tariff) => TariffPublished.draft({ origin: 'shipped', tariff })),
    ...rates.map((rate) => EnergyTaxSet.draft({ origin: 'shipped', rate })),
  ];
}

/** Gives a new store the shipped prices. Of two processes that try at once, one does it. */
export async function seedPrices(store: Store): Promise<void> {
  try {
    await store.log.append(chain(emptyStream(PRICES_STREAM), shippedPrices(), store.stamp({ actor: 'elnota' })));
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
  }
}
