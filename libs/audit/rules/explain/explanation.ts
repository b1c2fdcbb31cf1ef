/** Why each line of an invoice is what it is. */
import { z } from 'zod';
import { groupBy, grouped, kiloText, present } from '#basics';
import { HOUR_MS, hourText, instantText, MINUTE_MS, spanOfMonth } from '#calendar';
import type { LoggedEvent } from '#event-store/rules';
import { LineWaived, ManualLineAdded } from '#invoicing/rules';
import { CHANNELS, type CountingValue, pointMonthOf, QUALITIES } from '#metering/rules';
import { type Charge, lineOf, type Side } from '#rating/rules';
import { MANUAL_CODE } from '#tariffs/rules';
import { chargesOn, type Recomputed, valuesAt } from '../recomputed';
import { workingOf, workingSchema } from './working';

/** An event, and who caused it when. */
const originSchema = z.object({ stream: z.string(), revision: z.int(), recordedAt: z.string(), actor: z.string() });

const messageSchema = originSchema.extend({
  delivery: z.string().describe('As in `kafka:TOPIC:PARTITION:OFFSET:TIMESTAMP` or `file:DIGEST:PART`.'),
  file: z.string().optional().describe('The name of the file that it came in.'),
  registeredAt: z.string(),
  quality: z.enum(QUALITIES),
  meterId: z.string().optional(),
  method: z.string().optional().describe('How Elnota estimated it.'),
});

const hourSchema = z.object({
  at: z.string(),
  channel: z.enum(CHANNELS),
  power: z.string().describe('In kW or kVAr.'),
  messages: z
    .array(messageSchema.extend({ values: z.array(z.object({ at: z.string(), energy: z.string() })) }))
    .describe('The values that it is the sum of, in kWh or kVArh, by the message that delivered them.'),
});

const lineSchema = workingSchema.extend({
  code: z.string(),
  description: z.string(),
  month: z.string(),
  amount: z.string(),
  clause: z.string().optional().describe('Where the price sheet says so.'),
  reading: z.string().optional().describe('How the clause was interpreted, if it is ambiguous.'),
  version: originSchema
    .extend({ of: z.string(), from: z.string(), sheet: z.string().optional() })
    .optional()
    .describe('The version of the tariff, or of the tax table, that priced it.'),
  added: originSchema.extend({ reason: z.string() }).optional().describe('Who added a manual line, and why.'),
  hours: z.array(hourSchema),
});

export const explanationSchema = z.object({
  lines: z.array(lineSchema),
  waived: z.array(originSchema.extend({ code: z.string(), reason: z.string() })),
  messages: z
    .array(messageSchema.extend({ month: z.string(), count: z.int() }))
    .describe('Every message with values that count in the months billed, and how many those are.'),
});

export type Origin = z.infer<typeof originSchema>;
export type Message = z.infer<typeof messageSchema>;
export type ExplainedHour = z.infer<typeof hourSchema>;
export type ExplainedLine = z.infer<typeof lineSchema>;
type Explanation = z.infer<typeof explanationSchema>;

/** Gives the name of the file that a delivery came in, if it came in one. */
export type FileNames = (delivery: string) => string | undefined;

function originOf({ stream, revision, recordedAt, actor }: LoggedEvent): Origin {
  return { stream, revision, recordedAt, actor };
}

function byMessage(values: readonly CountingValue[], fileOf: FileNames): [Message, CountingValue[]][] {
  return [...groupBy(values, ({ event }) => event)].map(([event, own]) => {
    const { delivery, registeredAtMs, quality, meterId, method } = present(own[0], 'a value').data;
    const [file, registeredAt] = [fileOf(delivery), instantText(registeredAtMs)];
    return [{ delivery, file, registeredAt, quality, meterId, method, ...originOf(event) }, own];
  });
}

function intervalOf({ event, minute, wh }: CountingValue): { at: string; energy: string } {
  const startMs = spanOfMonth(pointMonthOf(event.stream).month).first * HOUR_MS;
  return { at: instantText(startMs + minute * MINUTE_MS), energy: kiloText(wh) };
}

function versionOf(
  { line, scope: { tariff, month } }: Charge,
  { events, inputs }: Recomputed,
): ExplainedLine['version'] {
  const rate = tariff.lines.includes(line) ? undefined : inputs.prices.taxIn(month);
  const event = events.find(({ hash }) => hash === (rate ?? tariff).reference.hash);
  const { id, from, sheet } = tariff.definition;
  return event && { ...(rate ? { of: 'energy tax', from: rate.from } : { of: id, from, sheet }), ...originOf(event) };
}

function explainCharge(charge: Charge, recomputed: Recomputed, fileOf: FileNames): ExplainedLine {
  const { code, description, month, amount } = lineOf(charge, true);
  const { clause, reading } = charge.line;
  const version = versionOf(charge, recomputed);
  const hours = charge.quantity.hours.map(({ hour, channel, watts }) => {
    const delivered = byMessage(valuesAt(recomputed, hour, channel), fileOf);
    const messages = delivered.map(([message, values]) => ({ ...message, values: values.map(intervalOf) }));
    return { at: hourText(hour), channel, power: kiloText(watts), messages };
  });
  return { code, description, month, amount, ...workingOf(charge), clause, reading, version, hours };
}

function manualLines(events: readonly LoggedEvent[]): ExplainedLine[] {
  return ManualLineAdded.among(events).map(({ event, data: { description, period: month, amount, reason } }) => {
    const working = { formula: 'added by hand', steps: [grouped(amount)], figures: [] };
    const added = { reason, ...originOf(event) };
    return { code: MANUAL_CODE, description, month, amount, ...working, added, hours: [] };
  });
}

/** The lines come in the invoice's order. */
export function explanationOf(recomputed: Recomputed, side: Side, fileOf: FileNames): Explanation {
  const { bill, events, valuesIn } = recomputed;
  const charged = chargesOn(bill, side).map((charge) => explainCharge(charge, recomputed, fileOf));
  return {
    lines: side === 'fees' ? [...charged, ...manualLines(events)] : charged,
    waived: LineWaived.among(events).map(({ event, data: { code, reason } }) => ({ code, reason, ...originOf(event) })),
    messages: bill.months.flatMap(({ month }) =>
      byMessage(valuesIn(month), fileOf)
        .map(([message, values]) => ({ ...message, month, count: values.length }))
        .sort((a, b) => a.revision - b.revision),
    ),
  };
}
