import { randomBytes } from 'node:crypto';
import { Client } from 'pg';

export function serverUrl() {
  const url = process.env.ELNOTA_TEST_POSTGRES_URL;
  if (!url) throw new Error('set ELNOTA_TEST_POSTGRES_URL: `test/services up` starts a server and prints it');
  return url;
}

export async function connected(url: string) {
  const client = new Client(url).on('error', () => undefined);
  await client.connect();
  return client;
}

export async function runSql(url: string, statement: string) {
  const client = await connected(url);
  return client.query(statement).finally(() => client.end());
}

export const databaseOf = (url: string) => new URL(url).pathname.slice(1);

const made: string[] = [];
afterAll(async () => {
  for (const name of made) await runSql(serverUrl(), `DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
});

/** The URL of a database that Elnota will create, and that goes when the test file ends. */
export function newDatabaseUrl() {
  const url = new URL(serverUrl());
  url.pathname = `elnota_test_${randomBytes(6).toString('hex')}`;
  made.push(databaseOf(url.href));
  return url.href;
}
