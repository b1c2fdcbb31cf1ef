import { z } from 'zod';
import { customerDataSchema } from '#archive';
import { explainedSchema, replayedSchema, verifiedSchema } from '#audit';
import { reportSchema } from '#exports';
import { corrected } from './stores';

test("the answers' schemas convert to JSON Schema, and describe every field of a real answer", async () => {
  const { json } = await corrected();
  for (const [schema, command] of [
    [verifiedSchema, 'verify'],
    [explainedSchema, 'explain SKARA-3'],
    [replayedSchema, 'replay --customer K'],
    [customerDataSchema, 'customers export K'],
    [z.array(reportSchema), 'report --period 2025-02'],
  ] as const) {
    const answer = await json(...command.split(' '));
    expect(schema.parse(answer)).toEqual(answer);
    expect(z.toJSONSchema(schema, { unrepresentable: 'any' })).toHaveProperty('type');
  }
});
