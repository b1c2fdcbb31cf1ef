import { Controller, Get, Post, Put } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, decimal, id, pageOf, text } from '#basics';
import {
  contractInputSchema,
  contractsImportedSchema,
  ImportContracts,
  ListContracts,
  listedContractSchema,
  readContractEntries,
} from '#contracts';
import {
  companiesImportedSchema,
  companyListSchema,
  ImportCompanies,
  ListCompanies,
  reasonSchema,
  SetReviewLimit,
  ShowContract,
  shownContractSchema,
} from '#invoicing';
import { companyDetailsSchema, companySchema } from '#parties';
import { jsonEntries } from '#tables';
import { ListPrices, slug } from '#tariffs';
import { withContent } from '#formats';
import { encoded, page, tableOptions, TABLES } from '../fields';
import { Actor, ApiController, type Bytes, Input, KeptBy, Returns, Role, Summary, Upload, wholeFile } from '../route';

const filter = z.object({
  point: id.optional(),
  customer: id.optional(),
  company: slug.optional(),
  tariff: text(170).optional(),
  search: text(200)
    .optional()
    .describe(
      "Words in any order, each of which starts a contract's, point's or customer's id, is part of a name or is an organisation number.",
    ),
  ...page,
});
const ofContract = z.object({ contract: id });
const percent = decimal.nullable().describe('Null turns the limit off.');
const reviewLimit = z.object({ company: slug, percent, reason: reasonSchema });

@Controller('v1')
@Role('read')
export class ContractsController extends ApiController {
  @Post('contracts')
  @KeptBy()
  @Role('operate')
  @Summary('Add or amend contracts by id, all or none')
  @Returns(contractsImportedSchema.extend({ leftOut: z.array(z.string()) }), 'contracts import')
  async import(
    @Input(tableOptions) { encoding, ...options }: z.infer<typeof tableOptions>,
    @Upload(512, { 'application/json': z.array(contractInputSchema), ...TABLES }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    const leftOut: string[] = [];
    const onLeftOut = (what: string): void => void leftOut.push(what);
    const { declaredParameters: parameters } = await this.queries.execute(new ListPrices());
    const imported = await withContent(body, encoding, (content) =>
      this.commands.execute(
        new ImportContracts(readContractEntries(content, { ...options, parameters, onLeftOut }), caller),
      ),
    );
    return { ...imported, leftOut };
  }

  @Get('contracts')
  @KeptBy('company')
  @Summary('List contracts by id')
  @Returns(pageOf(listedContractSchema), 'contracts list')
  list(@Input(filter) wanted: z.infer<typeof filter>) {
    return this.queries.execute(new ListContracts(wanted));
  }

  @Get('contracts/:contract')
  @KeptBy('contract')
  @Summary("Show a contract's terms, and what stands, waits or is waived in each period")
  @Returns(shownContractSchema, 'contracts show')
  show(@Input(ofContract) { contract }: z.infer<typeof ofContract>) {
    return this.queries.execute(new ShowContract(contract));
  }

  @Post('companies')
  @Role('admin')
  @Summary("Set grid companies' details")
  @Returns(companiesImportedSchema, 'companies import')
  async importCompanies(
    @Input(encoded) { encoding }: z.infer<typeof encoded>,
    @Upload(4, { 'application/json': z.array(companySchema) }) body: Bytes,
    @Actor() caller: Caller,
  ) {
    return this.commands.execute(new ImportCompanies(await jsonEntries(await wholeFile(body, encoding)), caller));
  }

  @Get('companies')
  @KeptBy()
  @Summary('List the grid companies')
  @Returns(companyListSchema, 'companies list')
  async listCompanies(@Actor() { company }: Caller) {
    return (await this.queries.execute(new ListCompanies())).filter(({ id }) => id === (company ?? id));
  }

  @Put('companies/:company/review-limit')
  @Role('admin')
  @Summary("Have an invoice wait for approval if it departs by more than this from its contract's history")
  @Returns(companyDetailsSchema, 'companies limit')
  setReviewLimit(@Input(reviewLimit) limit: z.infer<typeof reviewLimit>, @Actor() caller: Caller) {
    return this.commands.execute(new SetReviewLimit(limit, caller));
  }
}
