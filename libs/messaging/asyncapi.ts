/** Writes docs/topics from the schemas that the code uses. After a build: `node dist/libs/messaging/asyncapi.js`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { PACKAGE_ROOT } from '#basics';
import { messageSchema } from '#metering';
import {
  CLOUD_EVENT,
  documentEvent,
  noticeEvent,
  rejectedHeaders,
  statementEvent,
  TOPIC_NAMES,
  type TopicName,
  TOPICS,
  valuesEvent,
} from './rules/topics';

export const FOLDER = join(PACKAGE_ROOT, 'docs/topics');

const SCHEMAS = {
  'reading.schema.json': messageSchema,
  'rejected-headers.schema.json': rejectedHeaders,
  'document-event.schema.json': documentEvent,
  'statement-event.schema.json': statementEvent,
  'notice-event.schema.json': noticeEvent,
  'values-event.schema.json': valuesEvent,
};

const schema = (file: keyof typeof SCHEMAS): object => ({ $ref: `./${file}` });

const CHANNELS: Record<TopicName, { description: string; key: string; message: object }> = {
  readings: {
    description:
      'Meter readings, from the head-end. A record may also be in any format that a file of readings may have.',
    key: "The metering point, or the meter's id.",
    message: { contentType: 'application/json', payload: schema('reading.schema.json') },
  },
  rejected: {
    description: 'Records of readings that were refused, byte for byte, with their origin and cause in headers.',
    key: "The refused record's key.",
    message: { contentType: 'application/octet-stream', headers: schema('rejected-headers.schema.json') },
  },
  invoices: {
    description: 'Invoices and credit notes as CloudEvents, at least once and in order per contract.',
    key: 'The contract.',
    message: { contentType: CLOUD_EVENT, payload: schema('document-event.schema.json') },
  },
  statements: {
    description: 'Statements as CloudEvents, at least once, and each after its documents.',
    key: 'The customer.',
    message: { contentType: CLOUD_EVENT, payload: schema('statement-event.schema.json') },
  },
  notices: {
    description: 'What the operator should know of, as CloudEvents, at least once.',
    key: "The event's subject.",
    message: { contentType: CLOUD_EVENT, payload: schema('notice-event.schema.json') },
  },
  values: {
    description: "The values that count, a point's day at a time, as CloudEvents. It is off by default.",
    key: 'The metering point.',
    message: { contentType: CLOUD_EVENT, payload: schema('values-event.schema.json') },
  },
};

function asyncApi(): object {
  const perTopic = (describe: (topic: TopicName) => object): object =>
    Object.fromEntries(TOPIC_NAMES.map((topic) => [topic, describe(topic)]));
  return {
    asyncapi: '3.0.0',
    info: { title: "Elnota's Kafka topics", version: '1' },
    servers: { kafka: { host: 'localhost:9092', protocol: 'kafka' } },
    channels: perTopic((topic) => {
      const { description, key, message } = CHANNELS[topic];
      const bindings = { kafka: { key: { type: 'string', description: key } } };
      return { address: TOPICS[topic].name, description, messages: { record: { ...message, bindings } } };
    }),
    operations: perTopic((topic) => ({
      action: topic === 'readings' ? 'receive' : 'send',
      channel: { $ref: `#/channels/${topic}` },
    })),
  };
}

/** Validators in other languages cannot compile JavaScript's classes of Unicode. */
function portable(jsonSchema: object): object {
  const isUnicode = (key: string, value: unknown): boolean => key === 'pattern' && String(value).includes('\\p{');
  return JSON.parse(
    JSON.stringify(jsonSchema, (key, value: unknown) => (isUnicode(key, value) ? undefined : value)),
  ) as object;
}

/** By file name. The schemas are of the input side, which allows fields that a later version may add. */
export function topicDocuments(): Record<string, object> {
  const options = { target: 'draft-7', io: 'input', unrepresentable: 'any' } as const;
  const schemas = Object.entries(SCHEMAS).map(
    ([file, source]) => [file, portable(z.toJSONSchema(source, options))] as const,
  );
  return { 'asyncapi.json': asyncApi(), ...Object.fromEntries(schemas) };
}

if (require.main === module) {
  for (const [file, content] of Object.entries(topicDocuments())) {
    writeFileSync(join(FOLDER, file), `${JSON.stringify(content, null, 2)}\n`);
  }
}
