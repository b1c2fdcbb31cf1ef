/** Why each line of an invoice is what it is. */
import { z } from 'zod';
import { grouped, unique } from '#basics';
import type { LoggedEvent } from '#event-store/rules';
import { LineWaived, ManualLineAdded } from '#invoicing/rules';
import { type Charge, lineOf, type Side } from '#rating/rules';
import { MANUAL_CODE } from '#tariffs/rules';
import { chargesOn, type Recomputed } from '../recomputed';
import {
  byDelivery,
  explainHour,
  type FileNames,
  hourSchema,
  messageOf,
  messageSchema,
  originOf,
  originSchema,
} from './hours';
import { compensationLines } from './compensation';
import { workingOf, workingSchema } from './working';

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

export type ExplainedLine = z.infer<typeof lineSchema>;
type Explanation = z.infer<typeof explanationSchema>;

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
  const hours = charge.quantity.hours.map((hour) => explainHour(hour, recomputed, fileOf));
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
    lines: side === 'fees' ? [...charged, ...compensationLines(recomputed), ...manualLines(events)] : charged,
    waived: LineWaived.among(events).map(({ event, data: { code, reason } }) => ({ code, reason, ...originOf(event) })),
    messages: unique(bill.months.map(({ month }) => month)).flatMap((month) =>
      byDelivery(valuesIn(month))
        .map(([delivered, values]) => ({ ...messageOf(delivered, fileOf), month, count: values.length }))
        .sort((a, b) => a.stream.localeCompare(b.stream) || a.revision - b.revision),
    ),
  };
}
