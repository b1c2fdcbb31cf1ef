import { z } from 'zod';

/** Elnota's topics. The retention is what a topic gets if Elnota creates it. */
export const TOPICS = {
  readings: { name: 'meter.readings.v1', retentionDays: 35 },
  rejected: { name: 'meter.readings.v1.rejected', retentionDays: 35 },
  invoices: { name: 'billing.invoices.v1', retentionDays: 90 },
  notices: { name: 'billing.notices.v1', retentionDays: 90 },
} as const;

export type TopicName = keyof typeof TOPICS;

/** A rejected record keeps its key and value to the byte, so that it can be mended and sent again. */
export const rejectedHeaders = z.object({
  'elnota-topic': z.string(),
  'elnota-partition': z.string().regex(/^\d+$/),
  'elnota-offset': z.string().regex(/^\d+$/),
  'elnota-timestamp': z.string().describe("The original record's, in milliseconds since 1970"),
  'elnota-cause': z.string(),
  'elnota-cut-from': z.string().optional().describe('The size in bytes of a value too large to be kept whole'),
});

export type RejectedHeaders = z.infer<typeof rejectedHeaders>;
