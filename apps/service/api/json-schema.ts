import { z } from 'zod';
import { id, MAX_ID_LENGTH } from '#basics';
import { day, instant, month } from '#calendar';
import { documentSchema, heldInvoiceSchema } from '#invoicing';
import { periodEnd, periodStart } from '#metering';
import { codeSchema, problemSchema } from './problems';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const SPAN = 'A day, or a time such as "2025-01-31 06:00", which without an offset is on normal time (UTC+1).';

/** These schemas make their checks in code, which zod cannot turn into JSON Schema. */
const FORMS = new Map<z.core.$ZodType, JsonSchema>([
  [id, { minLength: 1, maxLength: MAX_ID_LENGTH }],
  [month, { pattern: '^\\d{4}-\\d\\d$', examples: ['2025-01'] }],
  [day, { format: 'date' }],
  [instant, { format: 'date-time' }],
  [periodStart, { description: SPAN }],
  [periodEnd, { description: SPAN }],
]);

/** These are stated once and referred to, so that a generated client has one type for each. */
export const COMPONENTS = new Map<z.core.$ZodType, string>([
  [documentSchema, 'Document'],
  [heldInvoiceSchema, 'Hold'],
  [problemSchema, 'Problem'],
  [codeSchema, 'ErrorCode'],
]);

/**
 * Describes the schema's input side: what a client may write, and for an answer a shape that allows fields to be added
 * later. Components become references, except the one that is being `defined`.
 */
export function jsonSchemaOf(schema: z.core.$ZodType, defined?: string): JsonSchema {
  const { $schema, ...described } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      Object.assign(jsonSchema, FORMS.get(zodSchema));
      // Many languages' regular expressions lack Unicode properties, so a generated client would fail on them.
      if (jsonSchema.pattern?.includes('\\p{')) delete jsonSchema.pattern;
      const name = COMPONENTS.get(zodSchema);
      if (name === undefined || name === defined) return;
      for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
      jsonSchema.$ref = `#/components/schemas/${name}`;
    },
  });
  return described;
}
