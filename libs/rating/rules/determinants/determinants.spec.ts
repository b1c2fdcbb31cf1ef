/** Holds the shared totals, the remembered masks, the single peak and the spot sum against plain loops. */
import fc from 'fast-check';
import { HOUR_MS, hoursIn, spanOfMonth } from '#calendar';
import { addToHours, type MonthHours } from '#metering/rules';
import { readTariffFile } from '#tariffs/rules';
import { priceList } from '../../../../test/tariffs/in-memory';
import { tariffFile } from '../../../../test/tariffs/tariff-file';
import { determinantsOf } from './determinants';

const FILE = tariffFile(`
  windows: { day: { clock: normal, hours: [06-22] } }
  measures:
    Ed: { take: energy, of: activeImport, within: day }
    En: { take: energy, of: activeImport, outside: day }
    P: { take: peak, of: activeImport }
    Pd: { take: peak, of: activeImport, within: day }
    P3: { take: peak, of: activeImport, top: 3 }
    H: { take: hours, of: activeImport, above: 5 }
    R: { take: runs, of: activeImport, above: 5 }
    V: { take: spot-value, of: activeImport, area: SE3 }
  prices: { all: 1 }
  lines: { all: { description: Allt, quantity: Ed + En + P + Pd + P3 + H + R + V, unit: st } }`);
const tariff = priceList(readTariffFile('t.yaml', FILE)).get('exempel/t', '2025-01');

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

it('gives what plain loops over the hours give', () => {
  const wh = fc.option(fc.oneof(fc.constantFrom(0, 5000, 5001), fc.nat(2_000_000_000)));
  const price = fc.integer({ min: -100_000_000, max: 100_000_000 });
  const hour = fc.record({ wh, price });
  const months = fc.constantFrom('2025-01', '2025-02');
  const property = fc.property(
    months,
    fc.array(hour, { minLength: 1, maxLength: 100, size: 'max' }),
    (month, given) => {
      fc.pre(given.some((one) => one.wh !== null));
      const span = spanOfMonth(month);
      const hours: MonthHours = {};
      const activeImport = given.map((one) => one.wh);
      addToHours(hours, month, {
        startMs: span.first * HOUR_MS,
        minutes: 60,
        quality: 'measured',
        wh: { activeImport },
      });
      const byQuarter = (field: 'wh' | 'price') =>
        Array.from({ length: 4 * hoursIn(span) }, (_, at) => given[at >> 2]?.[field] ?? 0);
      const quarters = { activeImport: Int32Array.from(byQuarter('wh')) };
      const spot = [{ area: 'SE3', month, microSek: byQuarter('price') }];
      const { measures, missing } = determinantsOf({
        tariff,
        month,
        span,
        terms: { business: true },
        hours,
        quarters,
        spot,
      });

      const known = (isTaken: (hourOfDay: number) => boolean = () => true) =>
        activeImport.flatMap((value, at) => (value !== null && isTaken(at % 24) ? value : []));
      const isDay = (at: number) => at >= 6 && at < 22;
      const isAbove = (at: number) => (activeImport[at] ?? 0) > 5000;
      expect(Object.fromEntries(Object.entries(measures).map(([name, { value }]) => [name, value]))).toEqual({
        Ed: total(known(isDay)),
        En: total(known((at) => !isDay(at))),
        P: Math.max(...known()),
        Pd: Math.max(0, ...known(isDay)),
        P3:
          1000 *
          total(
            known()
              .sort((a, b) => b - a)
              .slice(0, 3),
          ),
        H: given.filter((_, at) => isAbove(at)).length,
        R: given.filter((_, at) => isAbove(at) && !isAbove(at - 1)).length,
        V: String(given.reduce((sum, one) => sum + 4n * BigInt(one.wh ?? 0) * BigInt(one.price), 0n)),
      });
      expect(measures.P!.hours![0]![0]).toBe(span.first + activeImport.indexOf(Math.max(...known())));
      expect(missing.activeImport?.hours).toBe(hoursIn(span) - known().length);
    },
  );
  fc.assert(property, { seed: 1 });
});
