/** Made-up responses in the shapes that real ones have. */
import { translate } from '../../libs/tariffs/rules/eltariff/translate';

export const valid = (fromIncluding: string, toExcluding: string | null) => ({
  validPeriod: { fromIncluding, toExcluding },
});
export const YEAR = valid('2025-01-01', '2026-01-01');
export const priced = (priceExVat: number, more = {}) => ({
  name: 'Avgift',
  ...YEAR,
  price: { priceExVat, currency: 'SEK' },
  ...more,
});
export const period = (
  reference: string,
  from: string,
  until: string,
  include: string[] = [],
  exclude: string[] = [],
) => ({
  reference,
  frequency: 'P1D',
  activePeriods: [
    { fromIncluding: `${from}:00`, toExcluding: `${until}:00`, calendarPatternReferences: { include, exclude } },
  ],
});
export const peak = (price: number, settings = {}, more = {}) =>
  priced(price, {
    type: 'peak',
    unit: 'kW',
    peakIdentificationSettings: {
      peakFunction: 'peak(main)',
      peakIdentificationPeriod: 'P1D',
      peakDuration: 'PT1H',
      numberOfPeaksForAverageCalculation: 1,
      ...settings,
    },
    ...more,
  });
export const fixed = (...components: object[]) => ({ fixedPrice: { costFunction: 'sum(price(c))', components } });
export const energy = (...components: object[]) => ({
  energyPrice: { costFunction: 'sum(energy(c)*price(c))', components },
});
export const power = (...components: object[]) => ({
  powerPrice: { costFunction: 'sum(peak(c) * price(c))', components },
});
export const tariff = (more = {}) => ({
  name: 'Villa',
  timeZone: 'Europe/Stockholm',
  ...YEAR,
  ...fixed(priced(1200, { pricedPeriod: 'P1Y' })),
  ...more,
});
export const response = (...tariffs: unknown[]) => ({
  tariffs,
  calendarPatterns: [
    { name: 'weekdays', frequency: 'P1W', days: [1, 2, 3, 4, 5] },
    { reference: 'holidays', frequency: 'P1Y', days: null, dates: ['2025-01-01', '2025-01-06'] },
  ],
});
export const read = (...tariffs: unknown[]) => translate(response(...tariffs), { company: 'x' });
