/** Tariffs, contracts and readings for the specs of pure rules. Nothing here needs Nest or a store. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { HOUR_MS, hoursIn, spanOfMonth } from '#calendar';
import { type Contract, contractOf, contractInputSchema } from '#contracts/rules';
import { chain, emptyStream } from '#event-store/rules';
import { addToHours, type Channel, type MonthHours } from '#metering/rules';
import { contractDeterminants, type RatingInputs } from '#rating/rules';
import { EnergyTaxSet, PriceList, readTariffFile, type TariffDefinition, TariffPublished } from '#tariffs/rules';
import { tariffFile } from './tariff-file';

const FOLDER = join(PACKAGE_ROOT, 'data', 'tariffs');
export const SHIPPED = readdirSync(FOLDER).flatMap((file) =>
  readTariffFile(file, readFileSync(join(FOLDER, file), 'utf8')),
);

export const SOUND = tariffFile(`
  windows:
    day: { clock: normal, hours: [06-22] }
  measures:
    P: { take: peak, of: activeImport, within: day }
  values:
    X: 2 * P
  prices:
    power: 10
  lines:
    power:
      description: Effekt
      quantity: X
      unit: kW`);

/** These tariffs, and the energy tax of 2025 only. */
export function priceList(tariffs: readonly TariffDefinition[] = SHIPPED) {
  const drafts = [
    ...tariffs.map((tariff) => TariffPublished.draft({ origin: 'shipped', tariff })),
    EnergyTaxSet.draft({ origin: 'shipped', rate: { from: '2025-01', standard: '43.9', northernDeduction: '9.6' } }),
  ];
  return new PriceList(chain(emptyStream('prices'), drafts, { actor: '', recordedAt: '' }));
}

export const PRICES = priceList();

/** A business's contract `C` on the point `P`, from New Year 2025, as a user writes it. */
export function written(tariff: string, terms: object = {}) {
  const customer = { id: 'K', name: 'Exempel AB', business: true };
  return { id: 'C', meteringPoint: 'P', tariff, customer, from: '2025-01-01', ...terms };
}

export const contractOn = (tariff: string, terms: object = {}) =>
  contractOf(contractInputSchema.parse(written(tariff, terms)));

/** The kW of every hour, and of some hours by a time such as `2025-02-12T10`. Null is a missing hour. */
export type Load = Partial<Record<Channel, Record<string, number | null>>>;

function hoursOf(month: string, load: Load, estimated: readonly string[]): MonthHours {
  const span = spanOfMonth(month);
  const times = Array.from({ length: hoursIn(span) }, (_, at) =>
    new Date((span.first + at + 1) * HOUR_MS).toISOString().slice(0, 13),
  );
  const hours: MonthHours = {};
  for (const [channel, kw] of Object.entries(load)) {
    for (const quality of ['measured', 'estimated'] as const) {
      const wh = times.map((time) => {
        const power = (time in kw ? kw[time] : kw.every) ?? null;
        return power === null || estimated.includes(time) !== (quality === 'estimated')
          ? null
          : Math.round(power * 1000);
      });
      addToHours(hours, month, { startMs: span.first * HOUR_MS, minutes: 60, quality, wh: { [channel]: wh } });
    }
  }
  return hours;
}

export function inputsOf(
  contract: Contract,
  load: Load,
  { prices = PRICES, estimated = [] as string[] } = {},
): RatingInputs {
  return {
    contract,
    prices,
    counterparts: [],
    instalmentsIn: () => undefined,
    determinantsIn(month) {
      const readings = {
        references: [{ stream: month, revision: 0, hash: month }],
        hours: hoursOf(month, load, estimated),
      };
      return contractDeterminants(contract, prices, { month, readings });
    },
  };
}
