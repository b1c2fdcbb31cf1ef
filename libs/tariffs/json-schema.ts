/** The tariff language as JSON Schema, for editors. `node dist/libs/tariffs/json-schema.js` writes it. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { PACKAGE_ROOT } from '#basics';
import { fileSchema } from './rules/language';

export const SCHEMA_PATH = join(PACKAGE_ROOT, 'data', 'tariff.schema.json');

export function tariffJsonSchema(): object {
  return z.toJSONSchema(fileSchema, {
    target: 'draft-7',
    io: 'input',
    reused: 'ref',
    override({ jsonSchema }) {
      // Editors read a pattern without the Unicode flag, where \p means something else.
      if (jsonSchema.pattern?.includes('\\p{')) delete jsonSchema.pattern;
    },
  });
}

if (require.main === module) writeFileSync(SCHEMA_PATH, `${JSON.stringify(tariffJsonSchema(), null, 2)}\n`);
