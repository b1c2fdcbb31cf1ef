/** The service's settings, which come from the environment and are all checked before anything starts. */
import { z } from 'zod';
import { commaList, readVariables, ValidationError, whole } from '#basics';
import { duration } from '#calendar';
import { type KafkaSettings, kafkaSettings, kafkaVariables } from '#messaging';

export const ROLES = ['ingest', 'project', 'settle', 'publish', 'api'] as const;
export type Role = (typeof ROLES)[number];
const NEEDS_KAFKA: readonly Role[] = ['ingest', 'publish'];

const serviceVariables = z.object({
  ELNOTA_ROLES: commaList(z.enum(ROLES)).optional(),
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

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const set = readVariables(serviceVariables, env);
  const kafka = kafkaSettings(env);
  const isPossible = (role: Role): boolean => kafka !== undefined || !NEEDS_KAFKA.includes(role);
  const roles = set.ELNOTA_ROLES ?? ROLES.filter(isPossible);
  const impossible = roles.find((role) => !isPossible(role));
  if (impossible) {
    throw new ValidationError('inconsistent', `ELNOTA_ROLES: ${impossible} needs ELNOTA_KAFKA_BROKERS`, [
      'ELNOTA_ROLES',
    ]);
  }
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
