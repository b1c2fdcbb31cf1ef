import { scratchFile } from '../../test/support/scratch';
import { readSettings } from './settings';

const kafka = { ELNOTA_KAFKA_BROKERS: 'a:9092, b:9092' };

it('takes every role that it can, on loopback, and counts an empty variable as unset', () => {
  expect(readSettings({ ELNOTA_KAFKA_BROKERS: '' })).toMatchObject({
    roles: ['project', 'settle', 'api'],
    host: '127.0.0.1',
    kafka: undefined,
    estimateAfterDays: undefined,
  });
  expect(readSettings({ ...kafka, ELNOTA_SETTLE_EVERY: '90m' })).toMatchObject({
    roles: ['ingest', 'project', 'settle', 'publish', 'api'],
    settleEveryMs: 5_400_000,
    kafka: { brokers: ['a:9092', 'b:9092'], group: 'elnota', tls: undefined, sasl: undefined },
  });
});

it('turns TLS on when it is given a certificate', () => {
  const ca = '-----BEGIN CERTIFICATE-----';
  expect(readSettings({ ...kafka, ELNOTA_KAFKA_TLS_CA_FILE: scratchFile('ca.pem', ca) }).kafka?.tls).toEqual({ ca });
});

it.each([
  [{ ELNOTA_HTTP_PORT: '70000' }, 'ELNOTA_HTTP_PORT: must be a whole number from 0 to 65535, not "70000"'],
  [{ ELNOTA_SETTLE_EVERY: '6' }, 'ELNOTA_SETTLE_EVERY: must be a time from 1s to 31d'],
  [{ ELNOTA_GRACE_DAYS: '-1' }, 'ELNOTA_GRACE_DAYS: must be a whole number'],
  [{ ELNOTA_ROLES: 'api,bill' }, 'ELNOTA_ROLES[1]: must be ingest or project or settle or publish or api, not "bill"'],
  [{ ELNOTA_ROLES: 'publish' }, 'ELNOTA_ROLES: publish needs ELNOTA_KAFKA_BROKERS'],
  [{ ELNOTA_KAFKA_BROKERS: 'kafka://a:9092' }, 'ELNOTA_KAFKA_BROKERS[0]: must be written HOST:PORT'],
  [{ ...kafka, ELNOTA_KAFKA_TLS: 'yes' }, 'ELNOTA_KAFKA_TLS: must be true or false'],
  [{ ...kafka, ELNOTA_KAFKA_TLS_CA_FILE: 'absent.pem' }, 'ELNOTA_KAFKA_TLS_CA_FILE: cannot be read'],
  [{ ...kafka, ELNOTA_KAFKA_SASL_USERNAME: 'elnota' }, 'set all or none'],
])('refuses %j', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});
