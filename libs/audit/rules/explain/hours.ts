/** What a deciding hour was made from: its messages, and the registers, meters or outage behind it. */
import { z } from 'zod';
import { Decimal, groupBy, kiloText, present, unique } from '#basics';
import { type Hour, HOUR_MS, hourText, instantText, monthAt } from '#calendar';
import type { EventReference, LoggedEvent } from '#event-store/rules';
import {
  type Channel,
  CHANNELS,
  type CountingValue,
  type Delivered,
  deliveriesOf,
  instantOfMinute,
  lastDeliveryOf,
  type Origin as ValueOrigin,
  QUALITIES,
  type Register,
} from '#metering/rules';
import { type Recomputed, valuesAt } from '../recomputed';

/** An event, and who caused it when. */
export const originSchema = z.object({
  stream: z.string(),
  revision: z.int(),
  recordedAt: z.string(),
  actor: z.string(),
});

export const messageSchema = originSchema.extend({
  delivery: z.string().describe('As in `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`.'),
  file: z.string().optional().describe('The name of the file that it came in.'),
  registeredAt: z.string(),
  quality: z.enum(QUALITIES),
  meterId: z.string().optional(),
  method: z.string().optional().describe('How Elnota estimated it.'),
});

const registerSchema = z.object({
  at: z.string(),
  register: z.string().describe('In kWh or kVArh, as the meter shows it.'),
  delivery: z.string().nullable().describe("Null for an installation's own opening or closing."),
});

export const hourSchema = z.object({
  at: z.string(),
  channel: z.enum(CHANNELS),
  power: z.string().describe('In kW or kVAr.'),
  messages: z
    .array(messageSchema.extend({ values: z.array(z.object({ at: z.string(), energy: z.string() })) }))
    .describe('The values that it is the sum of, in kWh or kVArh, each under the last message that it needed.'),
  registers: z
    .array(z.object({ meteringPoint: z.string(), from: registerSchema, to: registerSchema, constant: z.string() }))
    .describe('The pairs of registers that its values come from.'),
  installations: z
    .array(originSchema.extend({ id: z.string(), meter: z.string(), meteringPoint: z.string(), constant: z.string() }))
    .describe('The installations whose constants or swap readings it rests on.'),
  outages: z.array(originSchema.extend({ id: z.string(), from: z.string(), until: z.string() })),
});

export type Origin = z.infer<typeof originSchema>;
export type Message = z.infer<typeof messageSchema>;
export type ExplainedHour = z.infer<typeof hourSchema>;

/** Gives the name of the file that a delivery came in, if it came in one. */
export type FileNames = (delivery: string) => string | undefined;

export function originOf({ stream, revision, recordedAt, actor }: LoggedEvent): Origin {
  return { stream, revision, recordedAt, actor };
}

export function messageOf({ event, data }: Delivered, fileOf: FileNames): Message {
  const { delivery, registeredAtMs, quality, meterId, method } = data;
  const [file, registeredAt] = [fileOf(delivery), instantText(registeredAtMs)];
  return { delivery, file, registeredAt, quality, meterId, method, ...originOf(event) };
}

/** Every delivery behind these values, with those that it has a part in. */
export function byDelivery(values: readonly CountingValue[]): [Delivered, CountingValue[]][] {
  const pairs = values.flatMap((value) =>
    unique(deliveriesOf(value.reading)).map((delivered) => ({ delivered, value })),
  );
  return [...groupBy(pairs, ({ delivered }) => delivered)].map(([delivered, own]) => [
    delivered,
    own.map(({ value }) => value),
  ]);
}

function registerOf({ atMs, dialWh, delivered }: Register): z.infer<typeof registerSchema> {
  return {
    at: instantText(atMs),
    register: new Decimal(dialWh).dividedBy(1000).toFixed(),
    delivery: delivered?.data.delivery ?? null,
  };
}

export function explainHour(
  { hour, channel, watts }: { hour: Hour; channel: Channel; watts: number },
  recomputed: Recomputed,
  fileOf: FileNames,
): ExplainedHour {
  const values = valuesAt(recomputed, hour, channel);
  const origins = new Map<ValueOrigin, string>(
    values.flatMap(({ point, reading }) => reading.origins.map((one) => [one, point])),
  );
  const recorded = ({ reference }: { reference: EventReference }): Origin =>
    originOf(
      present(
        recomputed.events.find(({ hash }) => hash === reference.hash),
        'a referenced event',
      ),
    );
  const intervalOf = ({ minute, wh }: CountingValue): { at: string; energy: string } => ({
    at: instantText(instantOfMinute(minute, monthAt(hour * HOUR_MS))),
    energy: kiloText(wh),
  });
  return {
    at: hourText(hour),
    channel,
    power: kiloText(watts),
    messages: byDelivery(values).map(([delivered, own]) => ({
      ...messageOf(delivered, fileOf),
      values: own.filter(({ reading }) => lastDeliveryOf(reading) === delivered).map(intervalOf),
    })),
    registers: [...origins].flatMap(([origin, meteringPoint]) => {
      if (origin.kind !== 'registers') return [];
      return {
        meteringPoint,
        from: registerOf(origin.from),
        to: registerOf(origin.to),
        constant: String(origin.to.constant),
      };
    }),
    installations: unique([...origins.keys()].flatMap(({ installation }) => installation ?? [])).map((installation) => {
      const { id, meter, meteringPoint, constant } = installation;
      return { id, meter, meteringPoint, constant: String(constant), ...recorded(installation) };
    }),
    outages: unique([...origins.keys()].flatMap((origin) => (origin.kind === 'outage' ? origin.outage : []))).map(
      (outage) => {
        return {
          id: outage.id,
          from: instantText(outage.fromMs),
          until: instantText(outage.untilMs),
          ...recorded(outage),
        };
      },
    ),
  };
}
