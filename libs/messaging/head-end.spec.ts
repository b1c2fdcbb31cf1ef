import { commandLine } from '../../test/support/command-line';
import { scratchFile } from '../../test/support/scratch';

const january = ['simulate', '--print', '--points', '2', '--from', '2025-01-01', '--through', '2025-01-31'];

it('makes up a whole month that imports, and the same one each time', async () => {
  const cli = commandLine();
  const { stdout } = await cli.run(...january, '--peak-kw', '100');
  expect((await cli.run(...january, '--peak-kw', '100')).stdout).toBe(stdout);
  await cli.json('readings', 'import', scratchFile('made-up.jsonl', stdout));
  const { activeImport } = await cli.json('readings', 'summary', '--point', 'simulated-2');
  expect(activeImport.hours).toBe(744);
  expect(Number(activeImport.peak)).toBeGreaterThan(90);
  expect(Number(activeImport.peak)).toBeLessThanOrEqual(110);
});

it('adds faults without leaving a message out', async () => {
  const lines = async (...more: string[]) => (await commandLine().run(...january, ...more)).stdout.trim().split('\n');
  const [clean, faulty] = [await lines(), await lines('--faults', '1')];
  expect(faulty).toHaveLength(3 * clean.length);
  expect([...new Set(faulty.filter((line) => line.endsWith('}')))]).toEqual(clean);
});

it('says what it needs to reach Kafka', async () => {
  expect(await commandLine().run('simulate')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ELNOTA_KAFKA_BROKERS'),
  });
});
