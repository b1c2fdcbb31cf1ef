import { z } from 'zod';
import { decimal } from '#basics';
import { month } from '#calendar';
import { parseJson, wholeText } from '#tables';
import {
  area,
  ImportEltariff,
  importOptionsSchema,
  ImportSpotPrices,
  ListPrices,
  PublishTariffs,
  readSpotPrices,
  readTariffFile,
  RepriceTariff,
  SetEnergyTax,
  ShowTariff,
  slug,
  SPOT_UNITS,
  spotRows,
  type SpotUnit,
  type TariffDefinition,
  UpdateTariffs,
  writeTariffFile,
} from '#tariffs';
import { TABLES } from '../fields';
import { Download, route, type Upload } from '../route';
import { ENCODING, uploaded } from '../uploads';

const YAML = 'application/yaml';

export const TARIFF_FILE: Upload = { types: { [YAML]: null }, maxMib: 1 };

export async function tariffsIn(body: AsyncIterable<Buffer>, encoding?: string): Promise<TariffDefinition[]> {
  return readTariffFile('request', await wholeText(await uploaded(body, encoding)));
}

/** A tariff's id, such as `skara/n3`, is two segments of a path. */
const ofTariff = { company: slug, name: slug };
const version = { ...ofTariff, month: month.optional().describe('The version in force then, or else the latest.') };

export const PRICE_ROUTES = [
  route('GET /tariffs', {
    does: 'List the tariffs',
    role: 'read',
    command: 'tariffs list',
    run: async (_, { execute }) => (await execute(new ListPrices())).tariffs,
  }),
  route('GET /tariffs/:company/:name', {
    does: 'Show a tariff',
    role: 'read',
    command: 'tariffs show',
    input: version,
    run: (input) => new ShowTariff(`${input.company}/${input.name}`, input.month),
  }),
  route('GET /tariffs/:company/:name/file', {
    does: 'Give a tariff as a file that can be changed and published',
    role: 'read',
    input: version,
    files: [YAML],
    async run(input, { execute }) {
      const tariff = await execute(new ShowTariff(`${input.company}/${input.name}`, input.month));
      return new Download(YAML, `${input.company}-${input.name}.yaml`, writeTariffFile(tariff));
    },
  }),
  route('POST /tariffs', {
    does: 'Publish the tariffs in a YAML file, all or none',
    role: 'admin',
    command: 'tariffs publish',
    input: ENCODING,
    upload: TARIFF_FILE,
    run: async ({ encoding }, { body, caller }) => new PublishTariffs(await tariffsIn(body, encoding), caller),
  }),
  route('POST /tariffs/eltariff', {
    does: 'Publish the tariffs of a response from the national tariff API, and name those that cannot be read',
    role: 'admin',
    command: 'tariffs import',
    input: { ...importOptionsSchema.shape, ...ENCODING },
    upload: { types: { 'application/json': null }, maxMib: 64 },
    run: async ({ encoding, ...options }, { body, caller }) =>
      new ImportEltariff(parseJson(await wholeText(await uploaded(body, encoding))), options, caller),
  }),
  route('POST /tariffs/:company/:name/reprice', {
    does: 'Publish a version with these prices, and the rest as they were in that month',
    role: 'admin',
    command: 'tariffs reprice',
    input: {
      ...ofTariff,
      from: month,
      prices: z
        .record(slug, decimal)
        .refine((prices) => Object.keys(prices).length > 0, 'is empty')
        .describe("SEK per unit, by the line's code."),
    },
    run: ({ company, name, from, prices }, { caller }) => new RepriceTariff(`${company}/${name}`, from, prices, caller),
  }),
  route('POST /tariffs/update', {
    does: "Bring this program's shipped tariffs and tax rates into an older store",
    role: 'admin',
    command: 'tariffs update',
    run: (_, { caller }) => new UpdateTariffs(caller),
  }),
  route('GET /energy-tax', {
    does: 'Show the energy tax table',
    role: 'read',
    command: 'tax list',
    run: async (_, { execute }) => (await execute(new ListPrices())).energyTax,
  }),
  route('PUT /energy-tax/:from', {
    does: 'Set the energy tax from a month, in öre per kWh',
    role: 'admin',
    command: 'tax set',
    input: { from: month, standard: decimal, northernDeduction: decimal.optional() },
    run: (rate, { caller }) => new SetEnergyTax(rate, caller),
  }),
  route('POST /spot-prices/:area', {
    does: 'Import spot prices, by the hour or the quarter, from a table of `start` and `price`',
    role: 'admin',
    command: 'spot import',
    input: { area, unit: z.enum(Object.keys(SPOT_UNITS) as SpotUnit[]), ...ENCODING },
    upload: { types: TABLES, maxMib: 64 },
    async run(input, { body, caller }) {
      const rows = await spotRows(await uploaded(body, input.encoding));
      return new ImportSpotPrices(input.area, readSpotPrices(rows, input.unit), caller);
    },
  }),
];
