/** Elnota's topics and what their records hold. The documents in docs/topics are generated from these schemas. */
import { z } from 'zod';
import type { LoggedEvent } from '#event-store/rules';
import { type Document, publishedDocumentSchema, type Statement, statementSchema } from '#invoicing/rules';
import { valueMessageSchema } from '#metering/rules';
import { type Notice, noticeSchema } from '#notices/rules';

/** The retention is what a topic gets if Elnota creates it. */
export const TOPICS = {
  readings: { name: 'meter.readings.v1', retentionDays: 35 },
  rejected: { name: 'meter.readings.v1.rejected', retentionDays: 35 },
  invoices: { name: 'billing.invoices.v1', retentionDays: 90 },
  statements: { name: 'billing.statements.v1', retentionDays: 90 },
  notices: { name: 'billing.notices.v1', retentionDays: 90 },
  values: { name: 'meter.values.v1', retentionDays: 35 },
} as const;

export type TopicName = keyof typeof TOPICS;

export const TOPIC_NAMES = Object.keys(TOPICS) as TopicName[];

export interface OutgoingRecord {
  readonly key: Buffer | string | null;
  readonly value: Buffer | string | null;
  readonly headers?: Record<string, string>;
}

/** A rejected record keeps its key and value to the byte, so that it can be mended and sent again. */
export const rejectedHeaders = z.object({
  'elnota-topic': z.string(),
  'elnota-partition': z.string().regex(/^\d+$/),
  'elnota-offset': z.string().regex(/^\d+$/),
  'elnota-timestamp': z.string().describe("The original record's, in milliseconds since 1970."),
  'elnota-cause': z.string(),
  'elnota-cut-from': z.string().optional().describe('The size in bytes of a value too large to be kept whole.'),
});

export type RejectedHeaders = z.infer<typeof rejectedHeaders>;

export const CLOUD_EVENT = 'application/cloudevents+json; charset=UTF-8';

const envelope = z.object({
  specversion: z.literal('1.0'),
  id: z.string().describe('The same at every delivery.'),
  source: z.string(),
  time: z.string().describe('When it was recorded in the log.'),
  sequence: z.string().describe('Sorts, as text, in the order that the source recorded its events. It has gaps.'),
  datacontenttype: z.literal('application/json'),
});

const DOCUMENT_TYPES = {
  invoice: 'se.elnota.invoice.issued.v1',
  'credit-note': 'se.elnota.credit-note.issued.v1',
} as const;
const STATEMENT_TYPE = 'se.elnota.statement.issued.v1';
const NOTICE_TYPE = 'se.elnota.notice.raised.v1';
const VALUES_TYPE = 'se.elnota.values.changed.v1';

export const documentEvent = envelope.extend({
  type: z.enum(Object.values(DOCUMENT_TYPES)),
  subject: z.string().describe('The contract, which is also the key of the record.'),
  data: publishedDocumentSchema,
});

export const statementEvent = envelope.extend({
  type: z.literal(STATEMENT_TYPE),
  subject: z.string().describe('The customer, which is also the key of the record.'),
  data: statementSchema,
});

export const noticeEvent = envelope.extend({
  type: z.literal(NOTICE_TYPE),
  subject: z.string().describe('The contract, or else the point, or else the kind. It is also the key of the record.'),
  data: noticeSchema,
});

export const valuesEvent = envelope.extend({
  id: z.string().describe('It differs each time that the day is sent.'),
  type: z.literal(VALUES_TYPE),
  time: z.string().describe('When the values were read from the store.'),
  sequence: z
    .string()
    .describe('Of two records for one point and day, the one whose sequence sorts last as text holds.'),
  subject: z.string().describe('The metering point, which is also the key of the record.'),
  data: z.object({
    meteringPoint: z.string(),
    day: z.string().describe('On Swedish normal time.'),
    readings: z
      .array(valueMessageSchema)
      .describe('All that counts on the day. It replaces what was sent before, and may be empty.'),
  }),
});

type ValuesEvent = z.infer<typeof valuesEvent>;
type AnyEvent = z.infer<typeof documentEvent | typeof statementEvent | typeof noticeEvent | typeof valuesEvent>;

function cloudEvent(
  { recordedAt, revision }: Pick<LoggedEvent, 'recordedAt' | 'revision'>,
  { data, ...attributes }: Pick<AnyEvent, 'id' | 'source' | 'type' | 'subject' | 'data'>,
): OutgoingRecord {
  const sequence = String(revision).padStart(16, '0');
  const event = { specversion: '1.0', ...attributes, time: recordedAt, sequence, datacontenttype: 'application/json' };
  return { key: event.subject, value: JSON.stringify({ ...event, data }), headers: { 'content-type': CLOUD_EVENT } };
}

export function documentRecord(event: LoggedEvent, data: Document): OutgoingRecord {
  const source = `urn:elnota:company:${data.company}`;
  return cloudEvent(event, { id: data.number, source, type: DOCUMENT_TYPES[data.kind], subject: data.contract, data });
}

export function statementRecord(event: LoggedEvent, data: Statement): OutgoingRecord {
  const source = `urn:elnota:company:${data.company}`;
  return cloudEvent(event, { id: data.number, source, type: STATEMENT_TYPE, subject: data.customer, data });
}

export function noticeRecord(event: LoggedEvent, data: Notice): OutgoingRecord {
  const subject = data.contract ?? data.meteringPoint ?? data.kind;
  return cloudEvent(event, { id: data.id, source: 'urn:elnota:notices', type: NOTICE_TYPE, subject, data });
}

/** Values follow from several streams, so it is the time at which they were read that orders their records. */
export function valuesRecord(data: ValuesEvent['data'], readAtMs: number): OutgoingRecord {
  const { meteringPoint: subject, day } = data;
  const place = { recordedAt: new Date(readAtMs).toISOString(), revision: readAtMs };
  return cloudEvent(place, {
    id: `${subject} ${day} ${readAtMs}`,
    source: 'urn:elnota:values',
    type: VALUES_TYPE,
    subject,
    data,
  });
}
