/** Fields that many routes share. */
import { z } from 'zod';
import { MAX_PAGE, text } from '#basics';
import { readOptionsSchema } from '#formats';
import { encodingName } from '#tables';

export const flag = z.boolean().optional();

export const page = {
  after: z
    .string()
    .max(200)
    .regex(/^[^\0]*$/, 'is not the next of any page')
    .optional()
    .describe('The `next` of the page before.'),
  limit: z.int().min(1).max(MAX_PAGE).default(100),
};

export const ofDocument = z.object({ number: text(200) });

/** Many clients send a default charset in Content-Type whatever the file is in, so only this field names one. */
export const encoded = z.object({ encoding: encodingName.optional() });

export const tableOptions = readOptionsSchema
  .pick({ sheet: true, decimal: true, dateOrder: true })
  .extend(encoded.shape);

export const TABLES = { 'text/csv': null, 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': null };
