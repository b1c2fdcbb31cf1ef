/** Points, installations and outages as users write them. */
import { z } from 'zod';
import { Decimal, decimal, grouped, id, text, unique } from '#basics';
import { DAY_MS, instant } from '#calendar';
import {
  CHANNELS,
  channelsOf,
  type Installation,
  MAX_REGISTER_WH,
  meterConstant,
  type PerChannel,
} from '#metering/rules';
import { addressSchema } from '#parties/rules';

export const MAX_PARTS = 100;
export const MAX_OUTAGE_POINTS = 500_000;
export const MAX_OUTAGE_DAYS = 366;

/** A field that is null is taken as left out. */
function optional<T extends z.ZodType>(field: T): z.ZodType<z.output<T> | undefined, z.input<T> | null | undefined> {
  return field.nullish().transform((value) => value ?? undefined);
}

const positive = decimal.refine((value) => Number(value) > 0, 'must be above 0');
const distinct = (ids: readonly string[]): boolean => unique(ids).length === ids.length;

export const pointInputSchema = z
  .strictObject({
    id,
    address: addressSchema.nullish().describe('One that is left out stays as it was. A null erases it.'),
    gridArea: optional(id),
    capacityKw: optional(positive),
    fuseA: optional(positive).describe('The main fuse. It gives the capacity, unless that is stated.'),
    sumOf: optional(
      z
        .array(id)
        .min(1, 'is empty')
        .max(MAX_PARTS, `has more than ${MAX_PARTS} parts`)
        .refine(distinct, 'names a point twice'),
    ),
  })
  .refine(({ id: own, sumOf }) => !sumOf?.includes(own), { path: ['sumOf'], error: 'names the point itself' });

export type PointInput = z.infer<typeof pointInputSchema>;

const registers = z
  .partialRecord(z.enum(CHANNELS), decimal.nullable())
  .transform((kwh): PerChannel<number> | undefined => {
    const given = CHANNELS.flatMap((channel) =>
      kwh[channel] ? [[channel, new Decimal(kwh[channel]).times(1000).toNumber()] as const] : [],
    );
    return given.length > 0 ? Object.fromEntries(given) : undefined;
  });

const digits = z.preprocess(
  (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
  z.int().min(1).max(12),
);

const cancellationSchema = z.strictObject({ id, cancelled: z.literal(true) });

/** Taking something back needs only its id. Gives that id, if the entry says no more. */
export function cancelledBy(value: unknown): string | undefined {
  return (value as { cancelled?: unknown } | null)?.cancelled
    ? cancellationSchema.safeParse(value).data?.id
    : undefined;
}

export const installationInputSchema = z
  .strictObject({
    id,
    meter: id,
    meteringPoint: id,
    constant: optional(meterConstant).describe('1 by default.'),
    digits: optional(digits).describe("The whole digits of the meter's registers."),
    from: instant,
    until: optional(instant),
    opening: optional(registers).describe('The registers at `from`, in kWh or kVArh as the meter shows them.'),
    closing: optional(registers).describe('The registers at `until`.'),
    cancelled: optional(z.boolean()),
  })
  .superRefine((given, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    if (given.until !== undefined && given.until <= given.from) refuse(['until'], 'must be after from');
    if (given.until === undefined && given.closing) refuse(['until'], 'is needed, since there is a closing');
    const limitWh = Math.min(MAX_REGISTER_WH / (given.constant ?? 1), 1000 * 10 ** (given.digits ?? 12));
    for (const end of ['opening', 'closing'] as const)
      for (const [channel, wh] of channelsOf(given[end] ?? {}))
        if (wh >= limitWh)
          refuse(
            [end, channel],
            `must be below ${grouped(Math.floor(limitWh / 1000))}, with these digits and this constant`,
          );
  });

export function installationOf(given: z.infer<typeof installationInputSchema>): Installation {
  const { meter, meteringPoint, constant = 1, from: fromMs, until: untilMs, opening, closing, cancelled } = given;
  return {
    id: given.id,
    meter,
    meteringPoint,
    constant,
    digits: given.digits,
    fromMs,
    untilMs,
    opening,
    closing,
    cancelled: cancelled || undefined,
  };
}

export const outageInputSchema = z
  .strictObject({
    id,
    meteringPoints: z
      .array(id)
      .min(1, 'is empty')
      .max(MAX_OUTAGE_POINTS, `has more than ${grouped(MAX_OUTAGE_POINTS)} points`),
    from: instant,
    until: instant,
    compensated: optional(z.boolean()).describe('False if the law gives no compensation for it.'),
    annualCost: optional(z.record(text(64), decimal)).describe(
      'In SEK, by contract: what compensation is to be based on.',
    ),
    cancelled: optional(z.boolean()),
  })
  .refine(({ from, until }) => until > from, { path: ['until'], error: 'must be after from' })
  .refine(({ from, until }) => until - from <= MAX_OUTAGE_DAYS * DAY_MS, {
    path: ['until'],
    error: `is more than ${MAX_OUTAGE_DAYS} days after from`,
  });
