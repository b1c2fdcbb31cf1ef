import { commandLine } from '../../../test/support/command-line';
import { scratchFile, scratchPath } from '../../../test/support/scratch';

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

describe('as a head-end of registers', () => {
  const days = [
    'simulate',
    '--print',
    '--points',
    '2',
    '--peak-kw',
    '100',
    '--from',
    '2025-01-30',
    '--through',
    '2025-02-02',
  ];

  async function summaryOf(...flags: string[]) {
    const [cli, meters] = [commandLine(), scratchPath('meters.json')];
    const { stdout } = await cli.run(
      ...days,
      ...(flags.length > 0 ? ['--registers', '--installations', meters, ...flags] : []),
    );
    await cli.json('readings', 'import', scratchFile('made-up.jsonl', stdout));
    if (flags.length > 0) await cli.json('meters', 'import', meters);
    expect(await cli.json('meters', 'unknown')).toEqual([]);
    return cli.json('readings', 'summary', '--point', 'simulated-2');
  }

  it('gives the same hours, whatever is swapped or late', async () => {
    expect(await summaryOf('--swaps', '1', '--late', '0.5')).toEqual(await summaryOf());
  });

  it('loses hours to its glitches, and makes no peak of them', async () => {
    const [clean, faulty] = [(await summaryOf()).activeImport, (await summaryOf('--glitches', '0.05')).activeImport];
    expect(faulty.hours).toBeLessThan(clean.hours);
    expect(Number(faulty.peak)).toBeLessThanOrEqual(Number(clean.peak));
  });
});
