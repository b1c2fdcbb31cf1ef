import { Controller, Get, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, decimal, text } from '#basics';
import { month } from '#calendar';
import { readSpotPrices, type SpotOptions, spotOptionsSchema } from '#formats';
import { examplesTestedSchema, readTestedTariffs, testExamples } from '#rating';
import { parseJson, wholeText } from '#tables';
import {
  baseAmountInput,
  baseAmountSchema,
  eltariffImportSchema,
  ImportEltariff,
  importOptionsSchema,
  ImportSpotPrices,
  ListPrices,
  publicationSchema,
  PublishTariffs,
  readWithExamples,
  RepriceTariffs,
  SetBaseAmount,
  SetEnergyTax,
  ShowTariff,
  slug,
  spotImportSchema,
  tariffDefinitionSchema,
  tariffSummarySchema,
  tariffUpdateSchema,
  taxRateSchema,
  UpdateTariffs,
  writeTariffFile,
} from '#tariffs';
import { encoded, TABLES } from '../fields';
import {
  Actor,
  ApiController,
  type Bytes,
  Download,
  Downloads,
  Input,
  KeptBy,
  Returns,
  Role,
  Summary,
  Upload,
  wholeFile,
} from '../route';

const YAML = 'application/yaml';

export const TariffFile = (): ParameterDecorator => Upload(1, { [YAML]: null });

export async function textOf(body: Bytes, encoding?: string): Promise<string> {
  return wholeText(await wholeFile(body, encoding));
}

/** A tariff's id, such as `skara/n3`, is two segments of a path. */
const ofTariff = z.object({ company: slug, name: slug });
const version = ofTariff.extend({ month: month.optional().describe('The version in force then, or else the latest.') });
const newPrices = z.object({
  from: month,
  through: month.optional().describe('The last month. Later ones are held until they are priced.'),
  prices: z
    .record(slug, decimal)
    .refine((prices) => Object.keys(prices).length > 0, 'is empty')
    .describe("SEK per unit, by the price's name, which is usually its line's code."),
});
const repricing = ofTariff.extend(newPrices.shape);
const repricingSeveral = newPrices.extend({
  tariffs: z
    .array(text(170))
    .min(1)
    .max(2000)
    .describe("Their ids. `company/*` is each of a company's tariffs that has these prices."),
});
const eltariffOptions = z.object({ ...importOptionsSchema.shape, ...encoded.shape });
const taxRate = z.object({ from: month, standard: decimal, northernDeduction: decimal.optional() });

@Controller('v1')
@Role('admin')
export class PricesController extends ApiController {
  @Get('tariffs')
  @KeptBy()
  @Role('read')
  @Summary('List the tariffs')
  @Returns(z.array(tariffSummarySchema).readonly(), 'tariffs list')
  async list() {
    return (await this.queries.execute(new ListPrices())).tariffs;
  }

  @Get('tariffs/:company/:name')
  @KeptBy()
  @Role('read')
  @Summary('Show a tariff')
  @Returns(tariffDefinitionSchema, 'tariffs show')
  show(@Input(version) input: z.infer<typeof version>) {
    return this.queries.execute(new ShowTariff(`${input.company}/${input.name}`, input.month));
  }

  @Get('tariffs/:company/:name/file')
  @KeptBy()
  @Role('read')
  @Summary('Give a tariff as a file that can be changed and published')
  @Downloads(YAML)
  async file(@Input(version) input: z.infer<typeof version>) {
    const content = Buffer.from(writeTariffFile(await this.show(input)));
    return new Download(YAML, `${input.company}-${input.name}.yaml`, content);
  }

  @Post('tariffs')
  @Summary('Publish the tariffs in a YAML file, all or none')
  @Returns(z.array(publicationSchema), 'tariffs publish')
  async publish(@Input(encoded) input: z.infer<typeof encoded>, @TariffFile() body: Bytes, @Actor() caller: Caller) {
    const tariffs = readTestedTariffs('request', await textOf(body, input.encoding));
    return this.commands.execute(new PublishTariffs(tariffs, caller));
  }

  @Post('tariffs/test')
  @Summary('Check a YAML file of tariffs and its worked examples, and store nothing')
  @Returns(examplesTestedSchema, 'tariffs test')
  async test(@Input(encoded) { encoding }: z.infer<typeof encoded>, @TariffFile() body: Bytes) {
    return testExamples(readWithExamples('request', await textOf(body, encoding)));
  }

  @Post('tariffs/eltariff')
  @Summary('Publish the tariffs of a response from the national tariff API, and name those that cannot be read')
  @Returns(eltariffImportSchema, 'tariffs import')
  async importEltariff(
    @Input(eltariffOptions) { encoding, ...options }: z.infer<typeof eltariffOptions>,
    @Upload(64, { 'application/json': null }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    const response = parseJson(await wholeText(await wholeFile(body, encoding)));
    return this.commands.execute(new ImportEltariff(response, options, caller));
  }

  @Post('tariffs/:company/:name/reprice')
  @Summary('Publish a version with these prices, and the rest as they were in that month')
  @Returns(z.array(publicationSchema), 'tariffs reprice')
  reprice(@Input(repricing) { company, name, ...input }: z.infer<typeof repricing>, @Actor() caller: Caller) {
    return this.commands.execute(new RepriceTariffs({ ...input, tariffs: [`${company}/${name}`] }, caller));
  }

  @Post('tariffs/reprice')
  @Summary('Publish a version of several tariffs with these prices, all or none')
  @Returns(z.array(publicationSchema), 'tariffs reprice')
  repriceSeveral(@Input(repricingSeveral) input: z.infer<typeof repricingSeveral>, @Actor() caller: Caller) {
    return this.commands.execute(new RepriceTariffs(input, caller));
  }

  @Post('tariffs/update')
  @Summary("Bring this program's shipped tariffs and tax rates into an older store")
  @Returns(z.array(tariffUpdateSchema), 'tariffs update')
  update(@Actor() caller: Caller) {
    return this.commands.execute(new UpdateTariffs(caller));
  }

  @Get('energy-tax')
  @KeptBy()
  @Role('read')
  @Summary('Show the energy tax table')
  @Returns(z.array(taxRateSchema).readonly(), 'tax list')
  async listTax() {
    return (await this.queries.execute(new ListPrices())).energyTax;
  }

  @Put('energy-tax/:from')
  @Summary('Set the energy tax from a month, in öre per kWh')
  @Returns(taxRateSchema, 'tax set')
  setTax(@Input(taxRate) rate: z.infer<typeof taxRate>, @Actor() caller: Caller) {
    return this.commands.execute(new SetEnergyTax(rate, caller));
  }

  @Get('base-amounts')
  @KeptBy()
  @Role('read')
  @Summary('Show the price base amounts')
  @Returns(z.array(baseAmountSchema).readonly(), 'base-amount list')
  async listBaseAmounts() {
    return (await this.queries.execute(new ListPrices())).baseAmounts;
  }

  @Put('base-amounts/:year')
  @Summary("Set a year's price base amount, which gives the least compensation for an outage")
  @Returns(baseAmountSchema, 'base-amount set')
  setBaseAmount(@Input(baseAmountInput) given: z.infer<typeof baseAmountInput>, @Actor() caller: Caller) {
    return this.commands.execute(new SetBaseAmount(given, caller));
  }

  @Post('spot-prices/:area')
  @Summary('Import spot prices, by the hour or the quarter, from a table or from JSON')
  @Returns(z.array(spotImportSchema), 'spot import')
  async importSpot(
    @Input(spotOptionsSchema) input: SpotOptions,
    @Upload(64, { ...TABLES, 'application/json': null }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    const { prices } = await readSpotPrices(await wholeFile(body, input.encoding), input);
    return this.commands.execute(new ImportSpotPrices(input.area, prices, caller));
  }
}
