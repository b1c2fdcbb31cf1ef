/** Answers that other systems act on, and that no library has a schema for. The compiler holds each to its use case. */
import { z } from 'zod';
import { CHANNELS } from '#metering';
import { HOLD_REASONS } from '#rating';

const texts = z.array(z.string()).readonly();
const ofPeriod = z.object({ contract: z.string(), period: z.string() });

export const holdSchema = ofPeriod.extend({
  reason: z.enum(HOLD_REASONS),
  detail: z.string(),
  owed: z.string().optional().describe('For one that needs approval: what the customer would owe, with VAT.'),
  company: z.string(),
  customer: z.string(),
  meteringPoint: z.string(),
});

export const settledSchema = z.object({
  issued: z.int().describe('How many documents this run issued.'),
  held: z.array(holdSchema).readonly().describe('All that is held up to the month, by this run or an earlier one.'),
  outdated: z.array(ofPeriod).readonly().describe('Invoices that this version would calculate otherwise.'),
  warnings: texts,
});

export const importedSchema = z.object({
  files: z.array(
    z.object({
      name: z.string(),
      outcome: z.enum(['imported', 'resumed', 'already-imported', 'dry-run']),
      delivery: z.string().optional().describe('What a retraction knows these values by.'),
      format: z.string(),
      columns: texts.optional().describe('Each column or series, and what it was read as.'),
      clock: z.string().optional(),
      leftOut: texts.optional(),
      resolutionMinutes: z.array(z.int()).readonly(),
      points: z.int(),
      values: z.int(),
      from: z.string().nullable(),
      until: z.string().nullable(),
      energy: z.partialRecord(z.enum(CHANNELS), z.string()).describe('kWh or kVArh.'),
    }),
  ),
});
