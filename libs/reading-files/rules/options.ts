import { IANAZone } from 'luxon';
import { z } from 'zod';
import { id, text } from '#basics/schema';
import { CHANNELS } from '#metering/rules/reading';

/** What the user says of a file, where the file leaves it open. */
export const readOptionsSchema = z.object({
  point: id.optional(),
  channel: z.enum(CHANNELS).optional(),
  timeZone: text(64)
    .refine(
      (zone) => zone === 'normal' || IANAZone.isValidZone(zone),
      'must be normal or a zone such as Europe/Stockholm',
    )
    .optional(),
  stamp: z.enum(['start', 'end']).optional(),
  unit: text(10).optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
});

export type ReadOptions = z.infer<typeof readOptionsSchema>;
