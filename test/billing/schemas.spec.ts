import { z } from 'zod';
import * as invoicing from '#invoicing';
import { companyDetailsSchema, companySchema } from '#parties';

it.each([
  'addedLineSchema',
  'approvalSchema',
  'companiesImportedSchema',
  'companyListSchema',
  'contractHoldSchema',
  'documentPageSchema',
  'holdCountSchema',
  'holdPageSchema',
  'removedLineSchema',
  'settledSchema',
  'waiverSchema',
] as const)('describes an answer with %s as JSON Schema', (name) => {
  expect(z.toJSONSchema(invoicing[name])).toHaveProperty('type');
});

it('describes every field that a company can be given', () => {
  expect(companyDetailsSchema.keyof().options.sort()).toEqual(companySchema.keyof().options.sort());
});
