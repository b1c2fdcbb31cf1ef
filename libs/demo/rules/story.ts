/** The demo's year: who the made-up customers are, and what goes wrong. Only the tariffs are real. */
import { luhnDigit } from '#basics';
import { MINUTE_MS, type Month } from '#calendar';
import type { Reading } from '#metering/rules';
import { bakeryInstallations, bakeryReadings } from './bakery';
import { type Load, monthOfReadings } from './loads';

export const YEAR = 2025;

/** The contract whose December invoice ends the demo. */
export const SHOWN_CONTRACT = 'C-1004';

interface Site {
  readonly name: string;
  readonly load: Load;
  /** Its contracts' tariffs and terms. */
  readonly terms: readonly object[];
  readonly isHome?: boolean;
}

const SITES: readonly Site[] = [
  {
    name: 'Exempel Stål AB',
    load: { shape: 'shifts', sizeKw: 900, reactiveShare: 0.3 },
    terms: [{ tariff: 'skara/n3', subscribedKw: 880 }],
  },
  {
    name: 'Exempel Vind AB',
    load: { shape: 'wind', sizeKw: 2000 },
    terms: [{ tariff: 'skara/prod-hsp', subscribedKw: 2000 }],
  },
  {
    name: 'Exempel Mejeri AB',
    load: { shape: 'cooling', sizeKw: 700, reactiveShare: 0.45 },
    terms: [{ tariff: 'skanska-energi/hsp', subscribedKw: 680, subscribedWinterKw: 620 }],
  },
  {
    name: 'Exempel Pappersbruk AB',
    load: { shape: 'shifts', sizeKw: 1600, reactiveShare: 0.5 },
    terms: [{ tariff: 'kraftringen/hv-over-1000', subscribedKw: 1500, preliminaryWinterKw: 1400 }],
  },
  {
    name: 'Exempel Fryshus AB',
    load: { shape: 'cooling', sizeKw: 600, reactiveShare: 0.4 },
    terms: [{ tariff: 'kraftringen/hv-up-to-1000', preliminaryKw: 600, preliminaryWinterKw: 500 }],
  },
  {
    name: 'Exempel Sågverk AB',
    load: { shape: 'daytime', sizeKw: 500, reactiveShare: 0.55 },
    terms: [{ tariff: 'gotene/nd10', subscribedKw: 600 }],
  },
  {
    name: 'Exempel Verkstad AB',
    load: { shape: 'daytime', sizeKw: 120, reactiveShare: 0.4 },
    terms: [{ tariff: 'gotene/eff04' }],
  },
  {
    name: 'Exempelhushållet',
    load: { shape: 'solarHome', sizeKw: 7 },
    terms: [{ tariff: 'gotene/20a', billing: 'bimonthly' }, { tariff: 'gotene/prod-micro' }],
    isHome: true,
  },
  {
    name: 'Exempel Bageri AB',
    load: { shape: 'daytime', sizeKw: 90 },
    terms: [{ tariff: 'gotene/eff04', reactiveMetered: false }],
  },
];

function pointOf(site: number): string {
  return `7359991000000000${site + 1}0`;
}

function withCheckDigit(digits: string): string {
  return `${digits}${luhnDigit(digits)}`;
}

function madeUpDetails(count: number): Record<'orgNumber' | 'vatNumber' | 'bankgiro', string> & { address: object } {
  const orgNumber = withCheckDigit(`5500000${count}`);
  return {
    orgNumber: `${orgNumber.slice(0, 6)}-${orgNumber.slice(6)}`,
    vatNumber: `SE${orgNumber}01`,
    bankgiro: withCheckDigit(`00000${count}`).replace(/^\d{4}/, '$&-'),
    address: { street: `Exempelgatan ${count}`, postalCode: '123 45', city: 'Exempelstad' },
  };
}

export function companyDetails({ id, name }: { id: string; name: string }, index: number): object {
  return { id, name, ...madeUpDetails(90 + index), reference: 'Nätnytta' };
}

export const CONTRACTS = SITES.flatMap(({ name, terms, isHome }, site) => {
  const { address, bankgiro, ...numbers } = madeUpDetails(10 + site);
  const ofBusiness = isHome ? {} : { ...numbers, reference: 'Drift' };
  const customer = { id: `K-${site + 1}`, name, business: !isHome, address, bankgiro, ...ofBusiness };
  return terms.map((own) => ({ meteringPoint: pointOf(site), customer, from: `${YEAR}-01-01`, ...own }));
}).map((contract, index) => ({ id: `C-${1001 + index}`, ...contract }));

const BAKERY = SITES.length - 1;

export const POINTS = SITES.map(({ load }, site) => ({
  id: pointOf(site),
  address: madeUpDetails(10 + site).address,
  capacityKw: 4 * load.sizeKw,
}));

export const INSTALLATIONS = bakeryInstallations(pointOf(BAKERY), YEAR);

function indexAt(reading: Reading, time: string): number {
  return (Date.parse(`${YEAR}-${time}+01:00`) - reading.startMs) / (reading.minutes * MINUTE_MS);
}

/** The reading with some quarters of `activeImport` changed, from a time on. */
function altered(reading: Reading, time: string, quarters: number, change: (wh: number) => number | null): Reading {
  const first = indexAt(reading, time);
  const activeImport = reading.wh.activeImport?.map((wh, index) =>
    wh !== null && index >= first && index < first + quarters ? change(wh) : wh,
  );
  return { ...reading, wh: { ...reading.wh, activeImport } };
}

/** One hour of the reading's `activeImport`. */
function oneHour(reading: Reading, time: string, quality: Reading['quality']): Reading {
  const first = indexAt(reading, time);
  const startMs = reading.startMs + first * reading.minutes * MINUTE_MS;
  return { ...reading, startMs, quality, wh: { activeImport: reading.wh.activeImport?.slice(first, first + 4) } };
}

const SPIKE = '02-12T10:00';
const ESTIMATE = '12-10T09:00';

/** What the head-end sends when a month is over. */
export function sentAfter(month: Month, seed: string): Reading[] {
  return SITES.flatMap(({ load }, site) => {
    if (site === BAKERY) return bakeryReadings(pointOf(site), load, month, seed);
    const readings = (of = month): Reading => monthOfReadings(pointOf(site), load, of, seed);
    switch (`${site} ${month.slice(5)}`) {
      case '0 02': // A faulty hour at the steelworks is billed as an overrun.
        return altered(readings(), SPIKE, 4, (wh) => 5 * wh);
      case '0 04': // That hour is corrected two months later.
        return [readings(), oneHour(readings(`${YEAR}-02`), SPIKE, 'corrected')];
      case '5 12': // The sawmill's meter is silent for a morning.
        return altered(readings(), '12-16T06:00', 24, () => null);
      case '6 12': {
        // The workshop's peak is an estimate.
        const withHour = (wh: number | null): Reading => altered(readings(), ESTIMATE, 4, () => wh);
        return [withHour(null), oneHour(withHour(34_000), ESTIMATE, 'estimated')];
      }
      default:
        return readings();
    }
  });
}
