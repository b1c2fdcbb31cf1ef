import { IANAZone } from 'luxon';
import { z } from 'zod';
import { id, text } from '#basics/schema';
import { meterConstant } from '#metering/rules/message';
import { CHANNELS } from '#metering/rules/reading';
import { unitOf } from './table/words';

function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

export const encodingName = text(40)
  .refine(isEncoding, 'must be an encoding such as utf-8, utf-16le or windows-1252')
  .describe("The text's encoding, if its content leaves that open. A charset in Content-Type is not read.");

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
});

export type ReadOptions = z.infer<typeof readOptionsSchema>;
