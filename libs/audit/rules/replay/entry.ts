import { z } from 'zod';
import type { LoggedEvent } from '#event-store/rules';

/** One step of a customer's timeline, and the event that it comes from. */
export const timelineEntrySchema = z.object({
  at: z.string(),
  actor: z.string(),
  kind: z.enum([
    ...(['customer', 'contract', 'company', 'review-limit', 'price', 'readings'] as const),
    ...(['point', 'meter', 'outage'] as const),
    ...(['hold', 'release', 'approval', 'waiver', 'manual-line', 'instalments', 'invoice', 'credit-note'] as const),
    ...(['stand', 'compensation', 'statement'] as const),
  ]),
  text: z.string(),
  reason: z.string().optional().describe('Why, in the words of whoever did it.'),
  unbilled: z.literal(true).optional().describe('It was known, but no document has been issued on it.'),
  contract: z.string().optional(),
  period: z.string().optional(),
  number: z.string().optional(),
  amount: z.string().optional().describe("What a document adds to the customer's debt, VAT included."),
  difference: z.string().optional().describe('What a correction that was not issued would have added, VAT included.'),
  balance: z.string().optional().describe('All that has been billed, this document included.'),
  stream: z.string(),
  revision: z.int(),
});

export type TimelineEntry = z.infer<typeof timelineEntrySchema>;
export type EntryKind = TimelineEntry['kind'];
export type Description = Omit<TimelineEntry, 'at' | 'actor' | 'stream' | 'revision'>;

export function entryAt(event: LoggedEvent, description: Description, isUnbilled = false): TimelineEntry {
  const { recordedAt: at, actor, stream, revision } = event;
  return { at, actor, ...description, ...(isUnbilled && { unbilled: true }), stream, revision };
}
