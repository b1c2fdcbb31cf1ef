import { z } from 'zod';
import type { PriceList } from '#tariffs/rules';
import type { Contract } from './contract';
import { stintsOf } from './stints';

export const lineNamesSchema = z.record(z.string(), z.string()).describe("The texts of its tariffs' lines, by code.");

/** Where versions word a line differently, the latest counts. */
export function lineNamesOf(contract: Contract, prices: PriceList): Record<string, string> {
  const lines = stintsOf(contract).flatMap(({ tariff }) => prices.versionsOf(tariff).flatMap((one) => one.lines));
  return Object.fromEntries(lines.map(({ code, description }) => [code, description]));
}
