import { z } from 'zod';
import { id, text } from '#basics';
import { CHANNELS, meterConstant } from '#metering/rules';
import { encodingName, unitOf, zoneName } from '#tables/rules';

/** What the user says of a file that leaves it open. The order of the fields is part of an import's digest. */
export const readOptionsSchema = z.object({
  point: id.optional(),
  channel: z.enum(CHANNELS).optional(),
  timeZone: zoneName.optional(),
  stamp: z.enum(['start', 'end']).optional(),
  unit: text(10)
    .refine((unit) => unitOf(unit), 'must be Wh, kWh or MWh, mean W, kW or MW, or such with VAr')
    .optional(),
  resolution: z.enum(['5', '15', '30', '60']).optional(),
  constant: meterConstant.optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  decimal: z.enum(['point', 'comma']).optional(),
  column: text(200).optional(),
  sheet: text(200).optional(),
  encoding: encodingName.optional(),
  measure: z.enum(['energy', 'register']).optional(),
});

export type ReadOptions = z.infer<typeof readOptionsSchema>;
