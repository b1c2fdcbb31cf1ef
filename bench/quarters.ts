/** Ingestion where every point is billed by the quarter of an hour: at spot prices, and on its highest quarters. */
import { HOUR_MS, MINUTE_MS, spanOfMonth } from '#calendar';
import { ImportContracts } from '#contracts';
import { ImportSpotPrices, PublishTariffs, readTariffFile } from '#tariffs';
import { CALLER, Floor, ingest, open, type Rig, type Row, seconds } from './rig';
import { contractsFor, dayMessage, daysFrom, FIRST_DAY, forPoints } from './workload';

const TARIFF = `
company: exempel
companyName: Exempel Elnät AB
from: 2025-01
direction: consumption
tariffs: { quarters: { title: Kvartstariff } }
measures:
  V: { take: spot-value, of: activeImport, area: SE3 }
  P: { take: peak, of: activeImport, top: 3, onePerDay: true, minutes: 15 }
prices: { transfer: 0.05, power: 50 }
lines:
  transfer: { description: Överföring, quantity: V, unit: kr }
  power: { description: Effekt, quantity: P, unit: kW, per: month }
`;

export async function quarters({ sizes: { points, days }, path, note }: Rig): Promise<Row[]> {
  const elnota = await open(path('quarters.db'));
  const prices = Array.from({ length: 31 * 96 }, (_, quarter) => ({
    startMs: spanOfMonth('2025-01').first * HOUR_MS + quarter * 15 * MINUTE_MS,
    minutes: 15 as const,
    microSek: 200_000 + (quarter % 96) * 12_345,
  }));
  await elnota.commands.execute(new PublishTariffs(readTariffFile('quarters.yaml', TARIFF), CALLER));
  await elnota.commands.execute(new ImportSpotPrices('SE3', prices, CALLER));
  await elnota.commands.execute(new ImportContracts(contractsFor(points, { tariff: 'exempel/quarters' }), CALLER));
  const floor = new Floor(path('floor.db'));
  let spent = 0;
  for (const day of daysFrom(FIRST_DAY, days)) {
    note(`${points} points, ${day}`);
    const messages = forPoints(points, (point) => dayMessage(point, day));
    await floor.take(messages);
    spent += await seconds(() => ingest(elnota, messages));
  }
  await elnota.close();
  const what = 'Ingest with every point on spot prices and quarter peaks';
  return [{ what, figure: (points * days) / spent, unit: 'messages/s', beside: floor.finish() }];
}
