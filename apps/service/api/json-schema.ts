import { z } from 'zod';
import { id, MAX_ID_LENGTH } from '#basics';
import { day, instant, month } from '#calendar';
import { periodEnd, periodStart } from '#metering';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const SPAN = 'A day, or a time such as "2025-01-31 06:00", which without an offset is on normal time (UTC+1).';

/** What these check in code, which zod cannot put in words. */
const FORMS = new Map<z.core.$ZodType, JsonSchema>([
  [id, { minLength: 1, maxLength: MAX_ID_LENGTH }],
  [month, { pattern: '^\\d{4}-\\d\\d$', examples: ['2025-01'] }],
  [day, { format: 'date' }],
  [instant, { format: 'date-time' }],
  [periodStart, { description: SPAN }],
  [periodEnd, { description: SPAN }],
]);

/**
 * The schema's input side: what a client may write, and for an answer a shape that allows the fields that a later
 * version may add. The parts in `named` become references to OpenAPI's components.
 */
export function jsonSchemaOf(schema: z.core.$ZodType, named?: ReadonlyMap<z.core.$ZodType, string>): JsonSchema {
  const { $schema, ...described } = z.toJSONSchema(schema, {
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      Object.assign(jsonSchema, FORMS.get(zodSchema));
      // Many languages' regular expressions lack Unicode properties, so a generated client would fail on them.
      if (jsonSchema.pattern?.includes('\\p{')) delete jsonSchema.pattern;
      const name = named?.get(zodSchema);
      if (name === undefined) return;
      for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
      jsonSchema.$ref = `#/components/schemas/${name}`;
    },
  });
  return described;
}
