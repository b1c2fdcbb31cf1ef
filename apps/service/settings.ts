/** The service's settings, which come from the environment and are all checked before anything starts. */
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { messageOf, quoted, Refusal } from '#basics/refusal';
import { parse } from '#basics/schema';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#calendar/normal-time';

export const ROLES = ['ingest', 'project', 'settle', 'publish', 'api'] as const;
export type Role = (typeof ROLES)[number];
const NEEDS_KAFKA: readonly Role[] = ['ingest', 'publish'];

const UNIT_MS: Record<string, number> = { s: 1000, m: MINUTE_MS, h: HOUR_MS, d: DAY_MS };

function duration(least: string, most: string): z.ZodType<number, string> {
  const msOf = (written: string): number =>
    /^\d+[smhd]$/.test(written) ? parseInt(written) * (UNIT_MS[written.slice(-1)] ?? NaN) : NaN;
  return z
    .string()
    .refine((written) => msOf(written) >= msOf(least) && msOf(written) <= msOf(most), {
      error: ({ input }) => `must be a time from ${least} to ${most}, such as 30s, 15m, 6h or 2d, not ${quoted(input)}`,
    })
    .transform(msOf);
}

export function whole(least: number, most: number): z.ZodType<number, string> {
  return z
    .string()
    .refine((written) => /^\d+$/.test(written) && Number(written) >= least && Number(written) <= most, {
      error: ({ input }) => `must be a whole number from ${least} to ${most}, not ${quoted(input)}`,
    })
    .transform(Number);
}

function list<T>(item: z.ZodType<T, string>): z.ZodType<T[], string> {
  return z
    .string()
    .transform((written) => written.split(',').map((part) => part.trim()))
    .pipe(z.array(item));
}

const yesOrNo = z.enum(['true', 'false']).transform((written) => written === 'true');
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

const kafkaVariables = z.object({
  ELNOTA_KAFKA_BROKERS: list(z.string().regex(/^[\w.-]+:\d{1,5}$/, 'must be written HOST:PORT')).optional(),
  ELNOTA_KAFKA_TOPIC_PREFIX: kafkaName.optional(),
  ELNOTA_KAFKA_GROUP: kafkaName.optional(),
  ELNOTA_KAFKA_CREATE_TOPICS: yesOrNo.prefault('true'),
  ELNOTA_KAFKA_PARTITIONS: whole(1, 1000).prefault('12'),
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

const serviceVariables = z.object({
  ELNOTA_ROLES: list(z.enum(ROLES)).optional(),
  // Not ELNOTA_PORT, which Kubernetes sets by itself wherever a service is named elnota.
  ELNOTA_HTTP_PORT: whole(0, 65535).prefault('8080'),
  ELNOTA_HTTP_HOST: z.string().prefault('127.0.0.1'),
  ELNOTA_HTTP_RATE: whole(1, 10_000_000).prefault('6000'),
  ELNOTA_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error']).prefault('info'),
  ELNOTA_GRACE_DAYS: whole(0, 60).prefault('5'),
  ELNOTA_SETTLE_EVERY: duration('1s', '31d').prefault('24h'),
  ELNOTA_BACKLOG_WAIT: duration('0s', '7d').prefault('2h'),
  ELNOTA_ESTIMATE_AFTER_DAYS: whole(1, 365).optional(),
});

export const VARIABLES = [...Object.keys(serviceVariables.shape), ...Object.keys(kafkaVariables.shape)];

export interface KafkaSettings {
  readonly brokers: string[];
  readonly topicPrefix: string;
  readonly group: string;
  readonly createTopics: boolean;
  readonly partitions: number;
  readonly sessionTimeoutMs: number;
  readonly tls?: { ca?: string; cert?: string; key?: string };
  readonly sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string };
}

export interface Settings {
  readonly roles: readonly Role[];
  readonly port: number;
  readonly host: string;
  readonly requestsPerMinute: number;
  readonly logLevel: string;
  readonly graceDays: number;
  readonly settleEveryMs: number;
  readonly backlogWaitMs: number;
  readonly estimateAfterDays?: number;
  readonly kafka?: KafkaSettings;
}

/** An empty variable counts as unset, since that is what a template leaves of one. */
function read<T>(variables: z.ZodType<T>, env: NodeJS.ProcessEnv): T {
  return parse(variables, Object.fromEntries(Object.entries(env).filter(([, value]) => value)));
}

/** Undefined if no brokers are named. */
export function kafkaSettings(env: NodeJS.ProcessEnv): KafkaSettings | undefined {
  const set = read(kafkaVariables, env);
  if (!set.ELNOTA_KAFKA_BROKERS) return undefined;

  const { ELNOTA_KAFKA_TLS_CA_FILE: ca, ELNOTA_KAFKA_TLS_CERT_FILE: cert, ELNOTA_KAFKA_TLS_KEY_FILE: key } = set;
  if (!cert !== !key)
    throw new Refusal('ELNOTA_KAFKA_TLS_CERT_FILE and ELNOTA_KAFKA_TLS_KEY_FILE: set both or neither');
  const hasTlsFiles = Boolean(ca ?? cert);
  if (hasTlsFiles && set.ELNOTA_KAFKA_TLS === false) throw new Refusal('ELNOTA_KAFKA_TLS: is false, but has files');

  const { ELNOTA_KAFKA_SASL_MECHANISM: mechanism, ELNOTA_KAFKA_SASL_USERNAME: username } = set;
  const password = set.ELNOTA_KAFKA_SASL_PASSWORD ?? set.ELNOTA_KAFKA_SASL_PASSWORD_FILE?.replace(/\r?\n$/, '');
  const sasl = mechanism && username && password ? { mechanism, username, password } : undefined;
  if (!sasl && (mechanism ?? username ?? password) !== undefined) {
    throw new Refusal('ELNOTA_KAFKA_SASL_MECHANISM, _USERNAME and _PASSWORD (or _PASSWORD_FILE): set all or none');
  }

  const topicPrefix = set.ELNOTA_KAFKA_TOPIC_PREFIX ?? '';
  return {
    brokers: set.ELNOTA_KAFKA_BROKERS,
    topicPrefix,
    group: set.ELNOTA_KAFKA_GROUP ?? `${topicPrefix}elnota`,
    createTopics: set.ELNOTA_KAFKA_CREATE_TOPICS,
    partitions: set.ELNOTA_KAFKA_PARTITIONS,
    sessionTimeoutMs: set.ELNOTA_KAFKA_SESSION_TIMEOUT,
    tls: (set.ELNOTA_KAFKA_TLS ?? hasTlsFiles) ? { ca, cert, key } : undefined,
    sasl,
  };
}

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const set = read(serviceVariables, env);
  const kafka = kafkaSettings(env);
  const isPossible = (role: Role): boolean => kafka !== undefined || !NEEDS_KAFKA.includes(role);
  const roles = set.ELNOTA_ROLES ?? ROLES.filter(isPossible);
  const impossible = roles.find((role) => !isPossible(role));
  if (impossible) throw new Refusal(`ELNOTA_ROLES: ${impossible} needs ELNOTA_KAFKA_BROKERS`);
  return {
    roles,
    port: set.ELNOTA_HTTP_PORT,
    host: set.ELNOTA_HTTP_HOST,
    requestsPerMinute: set.ELNOTA_HTTP_RATE,
    logLevel: set.ELNOTA_LOG_LEVEL,
    graceDays: set.ELNOTA_GRACE_DAYS,
    settleEveryMs: set.ELNOTA_SETTLE_EVERY,
    backlogWaitMs: set.ELNOTA_BACKLOG_WAIT,
    estimateAfterDays: set.ELNOTA_ESTIMATE_AFTER_DAYS,
    kafka,
  };
}
