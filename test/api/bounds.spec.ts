/** Inputs that once took all the memory or stopped a store. The benchmark measures their memory. */
import { gzipSync } from 'node:zlib';
import { contract, january, served } from './served';

it('refuses a small body that unpacks to millions of values', async () => {
  const { call } = await served();
  const body = JSON.stringify(january('P', 0, { channels: { activeImport: 'ZEROS' } })).replace(
    '"ZEROS"',
    `[${'0,'.repeat(12e6)}0]`,
  );
  const { body: problem } = await call('POST /v1/readings', gzipSync(body), {
    headers: { 'content-encoding': 'gzip' },
  });
  expect(problem.detail).toBe('request: line 1: has more than 10 000 000 values');
});

it('lists and passes over a gap of decades between two registers', async () => {
  const { ok } = await served();
  const at = (start: string, registers: number[]) => ({
    meteringPoint: 'P',
    start,
    resolution: 'PT5M',
    registers: { activeImport: registers },
  });
  const hour = (from: number) => Array.from({ length: 13 }, (_, step) => from + step);
  const starts = ['2000-01-01T00:00Z', '2000-01-01T03:00Z', '2026-01-01T00:00Z', '2026-01-01T03:00Z'];
  await ok(
    'POST /v1/readings',
    starts.map((start, index) => at(start, hour(20 * index))),
  );
  const { items } = await ok('GET /v1/gaps?point=P');
  expect(items.map(({ hours, energy }: any) => [hours, energy])).toEqual([
    [2, '8.000'],
    [227_924, null],
    [2, '8.000'],
  ]);
  expect(await ok('POST /v1/estimates', { point: 'P' })).toMatchObject({ filledGaps: 2, skippedGaps: 1 });
});

it("gives a customer's data as JSON, a contract at a time", async () => {
  const { ok, cli } = await served();
  await ok('POST /v1/contracts', [contract('C'), contract('D')]);
  await ok('POST /v1/readings', [january('C'), january('D', 7)]);
  const overHttp = await ok('GET /v1/customers/K-1/export');
  expect(overHttp.contracts.map(({ hours }: any) => [hours.length, hours[0].activeImport])).toEqual([
    [744, '100'],
    [744, '7'],
  ]);
  expect(JSON.parse((await cli.run('customers', 'export', 'K-1')).stdout)).toEqual({
    ...overHttp,
    exportedAt: expect.any(String),
  });
});
