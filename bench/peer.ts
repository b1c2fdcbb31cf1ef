/** A year of hours billed in memory, beside another rate engine on the same tariff. */
import { LoadProfile, RateCalculator, type RateElementInterface } from '@bellawatt/electric-rate-engine';
import { randomFrom, sum } from '#basics';
import { HOUR_MS, monthsBetween, spanOfMonth } from '#calendar';
import { contractOf, contractInputSchema } from '#contracts';
import { chain, emptyStream } from '#event-store';
import { addToHours, type MonthHours, whOfNumber } from '#metering';
import { billPeriod, contractDeterminants } from '#rating';
import { PriceList, readTariffFile, TariffPublished } from '#tariffs';
import { type Rig, type Row, seconds } from './rig';

const TARIFF = `
company: bench
companyName: Bench
from: 2025-01
direction: consumption
windows:
  high: { clock: normal, months: [1, 2, 3, 11, 12], weekdays: [mon, tue, wed, thu, fri], hours: [06-22] }
measures:
  Eh: { take: energy, of: activeImport, within: high }
  Eo: { take: energy, of: activeImport, outside: high }
  P: { take: peak, of: activeImport }
prices: { fixed: 1500, high: 0.0582, other: 0.0416, power: 57 }
lines:
  fixed: { description: Fast avgift, per: month }
  high: { description: Höglast, quantity: Eh, unit: kWh }
  other: { description: Övrig tid, quantity: Eo, unit: kWh }
  power: { description: Effekt, quantity: P, unit: kW }
tariffs: { peer: { title: Peer } }`;

const [WINTER, WEEKDAYS, DAYTIME] = [
  [0, 1, 2, 10, 11],
  [1, 2, 3, 4, 5],
  Array.from({ length: 16 }, (_, hour) => hour + 6),
];

const PEER_TARIFF = [
  { rateElementType: 'FixedPerMonth', name: 'fixed', rateComponents: [{ name: 'fixed', charge: 1500 }] },
  {
    rateElementType: 'EnergyTimeOfUse',
    name: 'energy',
    rateComponents: [
      { name: 'high', charge: 0.0582, months: WINTER, daysOfWeek: WEEKDAYS, hourStarts: DAYTIME },
      { name: 'nights', charge: 0.0416, months: WINTER, daysOfWeek: WEEKDAYS, hourStarts: [0, 1, 2, 3, 4, 5, 22, 23] },
      { name: 'weekends', charge: 0.0416, months: WINTER, daysOfWeek: [0, 6] },
      { name: 'summer', charge: 0.0416, months: [3, 4, 5, 6, 7, 8, 9] },
    ],
  },
  {
    rateElementType: 'Demand',
    name: 'power',
    rateComponents: [{ name: 'power', charge: 57, demandPeriod: 'monthly' }],
  },
] as unknown as RateElementInterface[]; // Its element types are a const enum, which has no value to import.

const MONTHS = monthsBetween('2025-01', '2025-12');
const drafts = readTariffFile('peer.yaml', TARIFF).map((tariff) =>
  TariffPublished.draft({ origin: 'operator', tariff }),
);
const prices = new PriceList(chain(emptyStream('prices'), drafts, { actor: '', recordedAt: '' }));
const customer = { id: 'K', name: 'K', business: true };
const contract = contractOf(
  contractInputSchema.parse({
    id: 'C',
    meteringPoint: 'P',
    tariff: 'bench/peer',
    customer,
    from: '2025-01-01',
    energyTax: 'exempt',
  }),
);

/** From kWh to twelve invoices' lines, VAT and totals. */
function billYear(kwh: readonly number[]): number {
  const nets = MONTHS.map((month) => {
    const { first, end } = spanOfMonth(month);
    const offset = spanOfMonth('2025-01').first;
    const hours: MonthHours = {};
    const activeImport = kwh.slice(first - offset, end - offset).map(whOfNumber);
    addToHours(hours, month, { startMs: first * HOUR_MS, minutes: 60, quality: 'measured', wh: { activeImport } });
    const determinants = contractDeterminants(contract, prices, {
      month,
      readings: { references: [emptyStream(month)], hours },
    });
    return billPeriod(
      { contract, prices, counterparts: [], determinantsIn: () => determinants, instalmentsIn: () => undefined },
      month,
    ).fees.net;
  });
  return sum(nets).toNumber();
}

function peerBillsYear(kwh: number[]): number {
  return new RateCalculator({
    name: 'peer',
    rateElements: PEER_TARIFF,
    loadProfile: new LoadProfile(kwh, { year: 2025 }),
  }).annualCost();
}

/** Elnota rounds each of a year's 48 lines to the öre, and the peer none. */
const MAX_DIFFERENCE = 48 * 0.005;
const ROUNDS = 5;

export async function peer({ sizes: { peerYears } }: Rig): Promise<Row[]> {
  process.env.TZ = 'UTC'; // The peer lays the hours out on the process's own clock, which must have no summer time.
  RateCalculator.shouldValidate = false;
  const random = randomFrom('peer');
  const years = Array.from({ length: peerYears }, () =>
    Array.from({ length: 8760 }, () => Math.round(900_000 * random()) / 1000),
  );
  const apart = years.find((kwh) => Math.abs(billYear(kwh) - peerBillsYear(kwh)) > MAX_DIFFERENCE);
  if (apart) throw new Error(`the totals differ: ${billYear(apart)} and the peer's ${peerBillsYear(apart)}`);
  // Each gets about as long to run, and they take turns.
  const repeats = 20;
  let [spent, peerSpent] = [0, 0];
  for (let round = 0; round < ROUNDS; round++) {
    peerSpent += await seconds(() => years.map(peerBillsYear));
    spent += await seconds(() => Array.from({ length: repeats }, () => years.map(billYear)));
  }
  const beside = { what: '@bellawatt/electric-rate-engine', figure: (ROUNDS * peerYears) / peerSpent };
  return [
    {
      what: 'Billing a year of hours',
      figure: (ROUNDS * repeats * peerYears) / spent,
      unit: 'years/s',
      beside,
      atLeast: 20,
    },
  ];
}
