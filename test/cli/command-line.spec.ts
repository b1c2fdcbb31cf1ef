import { table } from '../../apps/cli/table';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';

const contract = {
  id: "O'Brien & Co",
  meteringPoint: 'P',
  tariff: 'gotene/eff04',
  customer: { id: 'K', name: 'Exempel AB', business: true },
  from: '2025-01-31',
  through: '2025-01-31',
};
const day = (quality: string) => ({
  meteringPoint: 'P',
  start: '2025-01-31T00:00:00+01:00',
  resolution: 'PT1H',
  quality,
  channels: { activeImport: Array(24).fill(1550), reactiveImport: Array(24).fill(0) },
});

it('gives every command help with an example', async () => {
  const { run } = commandLine();
  const undocumented: string[] = [];
  async function visit(words: string[]) {
    const { status, stdout } = await run(...words, '--help');
    if (status !== 0 || !/Example:\n {2}elnota /.test(stdout)) undocumented.push(words.join(' '));
    const listed = stdout.split('Commands:')[1]?.split('\n\n')[0] ?? '';
    for (const [, word = ''] of listed.matchAll(/^ {2}([a-z-]+)/gm)) if (word !== 'help') await visit([...words, word]);
  }
  await visit([]);
  expect(undocumented).toEqual([]);
});

it('takes a clerk from a held invoice to an issued one', async () => {
  const { run, json } = commandLine();
  await run('contracts', 'import', scratchFile('contracts.json', [contract]));
  expect(await run('settle', '--through', '2025-01')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('elnota readings gaps --point P --through 2025-01-31'),
  });
  await run('readings', 'import', scratchFile('day.jsonl', day('estimated')));
  expect((await run('settle', '--through', '2025-01')).stdout).toContain(`elnota approve 'O'\\''Brien & Co' 2025-01`);
  expect(await json('approve', '--all')).toMatchObject([{ period: '2025-01' }]);
  expect(await run('settle', '--through', '2025-01')).toMatchObject({ status: 0, stdout: 'Issued 1 document.\n' });
  expect((await run('invoices', 'show', 'GOTENE-1')).stdout).toMatch(
    /Effektavgift +power +1 550 +kW +[\d.]+ +2 850\.00/,
  ); // 57 × 1 550 / 31
  expect(await json('peaks', '--point', 'P')).toMatchObject([
    { month: '2025-01', highLoadPeak: { power: '1550.000', at: '2025-01-31T05:00:00Z' } },
  ]);
});

it('shows only the terms that a contract has', async () => {
  const { run } = commandLine();
  const changing = { ...contract, through: undefined, changes: [{ from: '2025-03-01', vatLiable: false }] };
  await run('contracts', 'import', scratchFile('contracts.json', [changing]));
  const { stdout } = await run('contracts', 'show', contract.id);
  expect(stdout).toContain('billing monthly');
  expect(stdout).toContain('from 2025-03-01, vatLiable false');
  expect(stdout).not.toContain('undefined');
});

it('lays out a table with a rule under each heading, and escapes control characters in its cells', () => {
  const rows = [
    { name: 'a\x1b\n', sek: '-1500.00', note: null },
    { name: 'Åsa', sek: '7', note: 'x' },
  ];
  expect(
    table(rows, [
      ['Name', 'name'],
      ['SEK', 'sek', 'amount'],
      ['Note', (row) => row.note],
    ]).split('\n'),
  ).toEqual([
    'Name                 SEK  Note',
    '──────────────────────────────',
    'a\\u001b\\u000a  -1 500.00',
    'Åsa                    7  x',
  ]);
});

it("keeps the control characters in a file's name from the terminal, and keeps their value in JSON", async () => {
  const { run } = commandLine();
  const file = scratchFile('\x1b[2J\x9b.jsonl', day('estimated'));
  const text = await run('readings', 'import', file, '--dry-run');
  const json = await run('readings', 'import', file, '--dry-run', '--json');
  const refused = await run('contracts', 'import', `${file}.missing`);
  for (const printed of [text.stdout, json.stdout, refused.stderr]) {
    expect(printed).toContain('\\u001b[2J\\u009b');
    expect(printed).not.toMatch(/[^\P{Cc}\n]/u);
  }
  expect(JSON.parse(json.stdout).files[0].name).toContain('\x1b[2J\x9b');
});

it.each([
  [['settle', '--through', '2025-13'], '--through: must be a month'],
  [['settle'], '--through'],
  [['approve', 'C', '2025-01'], 'no contract "C"'],
  [['invoices', 'show', 'X-1'], 'no document "X-1"'],
  [['contracts', 'import', '/no/such.json'], '/no/such.json: there is no such file'],
  [['contracts', 'import', scratchFile('cut.json', '[{"id": ')], 'cut.json: item 1: is not JSON: it ends too early'],
  [['tariffs', 'reprice', 'skara/n3', '--from', '2025-02', 'overrun=1'], '"overrun" has no price of its own'],
  [['tax', 'set', '--from', '2027-01', 'much'], 'must be a number'],
  [['lines', 'remove', 'C', '2025-01', 'x', '--reason', 'R'], 'the line: must be a number'],
  [['frobnicate'], 'unknown command'],
])('refuses %j with status 2 and nothing on standard output', async (args, cause) => {
  expect(await commandLine().run(...args, '--json')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

describe('the demo', () => {
  it('ends with a December invoice, and every command that it suggests works', async () => {
    const { store, run } = commandLine();
    const { stdout } = await run('demo', '--store', store);
    expect(stdout).toContain('invoice for 2025-12, with the year end');
    expect((await run('demo', '--store', store)).stdout).toBe(stdout);
    const suggested = [...stdout.matchAll(/npx elnota (?!demo)(.*?) +#/g)].map(([, line = '']) => line.split(' '));
    expect(suggested.length).toBeGreaterThan(5);
    for (const args of suggested) {
      const { status, stdout } = await run(...args.map((arg) => (arg.endsWith('.pdf') ? scratchPath(arg) : arg)));
      expect([args, status]).toEqual([args, 0]);
      expect(stdout).not.toMatch(/undefined|\bnull\b|NaN|\[object/);
    }
  });

  it('keeps out of a store that is in use', async () => {
    const { store, run } = commandLine();
    await run('contracts', 'import', scratchFile('contracts.json', [contract]));
    expect((await run('demo', '--store', store)).status).toBe(2);
  });
});
