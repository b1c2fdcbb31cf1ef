import { z } from 'zod';
import { Advise, adviseSchema, AssessImpact, compareSchema, CompareTariffs, ForecastYearEnd } from '#advice';
import { route } from '../route';
import { ENCODING } from '../uploads';
import { TARIFF_FILE, tariffsIn } from './prices';

export const ADVICE_ROUTES = [
  route('GET /advice', {
    does: 'Show what another subscription, reactive compensation or lower peaks would have saved a contract or point',
    role: 'read',
    command: 'advise',
    input: adviseSchema.shape,
    run: (request) => new Advise(request),
  }),
  route('GET /comparison', {
    does: "Bill a year of a contract's or point's readings on other tariffs or terms, and store nothing",
    role: 'read',
    command: 'compare',
    input: compareSchema.shape,
    run: (request) => new CompareTariffs(request),
  }),
  route('GET /forecast', {
    does: 'Show the year-end charges that a running year has already incurred',
    role: 'read',
    command: 'forecast',
    input: adviseSchema.pick({ contract: true, point: true, year: true }).shape,
    run: (request) => new ForecastYearEnd(request),
  }),
  route('POST /tariffs/impact', {
    does: "Show what a draft tariff file would do to revenue and to customers, on last year's readings",
    role: 'operate',
    command: 'tariffs impact',
    input: {
      year: adviseSchema.shape.year,
      top: z.int().optional().describe('How many of the hardest hit to list.'),
      ...ENCODING,
    },
    upload: TARIFF_FILE,
    run: async ({ encoding, ...options }, { body }) => new AssessImpact(await tariffsIn(body, encoding), options),
  }),
];
