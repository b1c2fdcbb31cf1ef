import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { commaList, messageOf, readVariables, ValidationError, whole, yesOrNo } from '#basics';
import { duration } from '#calendar';
import type { Replication } from './rules/topic-settings';

const kafkaName = z.string().regex(/^[\w.-]{1,200}$/, 'may hold only letters, digits, dots, hyphens and underscores');

const fileContent = z.string().transform((path, context) => {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    context.addIssue(`cannot be read: ${messageOf(error)}`);
    return z.NEVER;
  }
});
const pemFile = fileContent.refine((content) => content.includes('-----BEGIN '), 'is not a PEM file');

export const kafkaVariables = z.object({
  ELNOTA_KAFKA_BROKERS: commaList(z.string().regex(/^[\w.-]+:\d{1,5}$/, 'must be written HOST:PORT')).optional(),
  ELNOTA_KAFKA_TOPIC_PREFIX: kafkaName.optional(),
  ELNOTA_KAFKA_GROUP: kafkaName.optional(),
  ELNOTA_KAFKA_CREATE_TOPICS: yesOrNo.prefault('true'),
  ELNOTA_KAFKA_PUBLISH_VALUES: yesOrNo.prefault('false'),
  ELNOTA_KAFKA_PARTITIONS: whole(1, 1000).prefault('12'),
  ELNOTA_KAFKA_REPLICATION: whole(1, 100).optional(),
  ELNOTA_KAFKA_MIN_INSYNC_REPLICAS: whole(1, 100).optional(),
  ELNOTA_KAFKA_COMPRESSION: z.enum(['gzip', 'none']).prefault('gzip'),
  ELNOTA_KAFKA_SESSION_TIMEOUT: duration('3s', '30m').prefault('30s'),
  ELNOTA_KAFKA_TLS: yesOrNo.optional(),
  ELNOTA_KAFKA_TLS_CA_FILE: pemFile.optional(),
  ELNOTA_KAFKA_TLS_CERT_FILE: pemFile.optional(),
  ELNOTA_KAFKA_TLS_KEY_FILE: pemFile.optional(),
  ELNOTA_KAFKA_SASL_MECHANISM: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).optional(),
  ELNOTA_KAFKA_SASL_USERNAME: z.string().optional(),
  ELNOTA_KAFKA_SASL_PASSWORD: z.string().optional(),
  ELNOTA_KAFKA_SASL_PASSWORD_FILE: fileContent.optional(),
});

export interface KafkaSettings {
  readonly brokers: string[];
  readonly topicPrefix: string;
  readonly group: string;
  readonly createTopics: boolean;
  readonly publishValues: boolean;
  readonly partitions: number;
  /** What is left out follows from the number of brokers. */
  readonly replication: Partial<Replication>;
  readonly compression: 'gzip' | 'none';
  readonly sessionTimeoutMs: number;
  readonly tls?: { ca?: string; cert?: string; key?: string };
  readonly sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string };
}

/** Undefined if no brokers are named. */
export function kafkaSettings(env: NodeJS.ProcessEnv): KafkaSettings | undefined {
  const set = readVariables(kafkaVariables, env);
  if (!set.ELNOTA_KAFKA_BROKERS) return undefined;

  const { ELNOTA_KAFKA_TLS_CA_FILE: ca, ELNOTA_KAFKA_TLS_CERT_FILE: cert, ELNOTA_KAFKA_TLS_KEY_FILE: key } = set;
  if (!cert !== !key) {
    throw new ValidationError(
      'missing',
      'ELNOTA_KAFKA_TLS_CERT_FILE and ELNOTA_KAFKA_TLS_KEY_FILE: set both or neither',
    );
  }
  const hasTlsFiles = Boolean(ca ?? cert);
  if (hasTlsFiles && set.ELNOTA_KAFKA_TLS === false) {
    throw new ValidationError('inconsistent', 'ELNOTA_KAFKA_TLS: is false, but has files', ['ELNOTA_KAFKA_TLS']);
  }

  const { ELNOTA_KAFKA_SASL_MECHANISM: mechanism, ELNOTA_KAFKA_SASL_USERNAME: username } = set;
  const password = set.ELNOTA_KAFKA_SASL_PASSWORD ?? set.ELNOTA_KAFKA_SASL_PASSWORD_FILE?.replace(/\r?\n$/, '');
  const sasl = mechanism && username && password ? { mechanism, username, password } : undefined;
  if (!sasl && (mechanism ?? username ?? password) !== undefined) {
    throw new ValidationError(
      'missing',
      'ELNOTA_KAFKA_SASL_MECHANISM, _USERNAME and _PASSWORD (or _PASSWORD_FILE): set all or none',
    );
  }

  const { ELNOTA_KAFKA_REPLICATION: replicas, ELNOTA_KAFKA_MIN_INSYNC_REPLICAS: inSync } = set;
  if (inSync !== undefined && inSync > (replicas ?? 0)) {
    throw new ValidationError(
      'inconsistent',
      'ELNOTA_KAFKA_MIN_INSYNC_REPLICAS: needs an ELNOTA_KAFKA_REPLICATION that is at least as high',
      ['ELNOTA_KAFKA_MIN_INSYNC_REPLICAS'],
    );
  }

  const topicPrefix = set.ELNOTA_KAFKA_TOPIC_PREFIX ?? '';
  return {
    brokers: set.ELNOTA_KAFKA_BROKERS,
    topicPrefix,
    group: set.ELNOTA_KAFKA_GROUP ?? `${topicPrefix}elnota`,
    createTopics: set.ELNOTA_KAFKA_CREATE_TOPICS,
    publishValues: set.ELNOTA_KAFKA_PUBLISH_VALUES,
    partitions: set.ELNOTA_KAFKA_PARTITIONS,
    replication: { replicas, inSync },
    compression: set.ELNOTA_KAFKA_COMPRESSION,
    sessionTimeoutMs: set.ELNOTA_KAFKA_SESSION_TIMEOUT,
    tls: (set.ELNOTA_KAFKA_TLS ?? hasTlsFiles) ? { ca, cert, key } : undefined,
    sasl,
  };
}
