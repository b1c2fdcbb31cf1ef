import { z } from 'zod';
import { decimal, id, text } from '#basics';
import { contractSchema, ImportContracts, ListContracts, readContractEntries } from '#contracts';
import { readOptionsSchema } from '#formats';
import { ImportCompanies, ListCompanies, reasonSchema, SetReviewLimit, ShowContract } from '#invoicing';
import { companySchema } from '#parties';
import { jsonEntries } from '#tables';
import { slug } from '#tariffs';
import { page, TABLES } from '../fields';
import { route } from '../route';
import { ENCODING, uploaded } from '../uploads';

export const CONTRACT_ROUTES = [
  route('POST /contracts', {
    does: 'Add or amend contracts by id, all or none',
    role: 'operate',
    command: 'contracts import',
    input: { ...readOptionsSchema.pick({ sheet: true, decimal: true, dateOrder: true }).shape, ...ENCODING },
    upload: { types: { 'application/json': z.array(contractSchema), ...TABLES }, maxMib: 64 },
    async run({ encoding, ...options }, { body, caller, execute }) {
      const leftOut: string[] = [];
      const onLeftOut = (what: string): void => void leftOut.push(what);
      const entries = await readContractEntries(await uploaded(body, encoding), { ...options, onLeftOut });
      return { ...(await execute(new ImportContracts(entries, caller))), leftOut };
    },
  }),
  route('GET /contracts', {
    does: 'List contracts by id',
    role: 'read',
    command: 'contracts list',
    input: {
      point: id.optional(),
      customer: id.optional(),
      tariff: text(170).optional(),
      search: text(200).optional().describe("The start of a contract's, point's or customer's id, or part of a name."),
      ...page,
    },
    run: (filter) => new ListContracts(filter),
  }),
  route('GET /contracts/:contract', {
    does: "Show a contract's terms, and what stands, waits or is waived in each period",
    role: 'read',
    command: 'contracts show',
    input: { contract: id },
    run: ({ contract }) => new ShowContract(contract),
  }),
  route('POST /companies', {
    does: "Set grid companies' details",
    role: 'admin',
    command: 'companies import',
    input: ENCODING,
    upload: { types: { 'application/json': z.array(companySchema) }, maxMib: 4 },
    run: async ({ encoding }, { body, caller }) =>
      new ImportCompanies(await jsonEntries(await uploaded(body, encoding)), caller),
  }),
  route('GET /companies', {
    does: 'List the grid companies',
    role: 'read',
    command: 'companies list',
    run: () => new ListCompanies(),
  }),
  route('PUT /companies/:company/review-limit', {
    does: "Have an invoice wait for approval if it departs by more than this from its contract's history",
    role: 'admin',
    command: 'companies limit',
    input: { company: slug, percent: decimal.nullable().describe('Null turns the limit off.'), reason: reasonSchema },
    run: (limit, { caller }) => new SetReviewLimit(limit, caller),
  }),
];
