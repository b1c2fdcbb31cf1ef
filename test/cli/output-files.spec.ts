import { readFileSync, writeFileSync } from 'node:fs';
import { newFile } from '#archive';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';

it.each(['', '-models', '-wal'])('does not write an export over the store%s', async (suffix) => {
  const { run, store } = commandLine();
  await run('contracts', 'list');
  expect(await run('report', '--period', '2025-01', '--out', store + suffix)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is a database'),
  });
  expect((await run('verify')).status).toBe(0);
});

it('does not write an export over an exported log', async () => {
  const { run } = commandLine();
  const log = scratchPath('log.jsonl');
  await run('contracts', 'list');
  await run('log', 'export', log);
  const before = readFileSync(log, 'utf8');
  expect(await run('report', '--period', '2025-01', '--out', log)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is an exported log'),
  });
  expect(readFileSync(log, 'utf8')).toBe(before);
});

it("leaves alone a file that has the name of an export's draft", async () => {
  const other = scratchFile('report.csv.part', 'notes');
  expect((await commandLine().run('report', '--period', '2025-01', '--out', other.slice(0, -5))).status).toBe(0);
  expect(readFileSync(other, 'utf8')).toBe('notes');
});

it('does not replace a file that appears while a copy is being written', async () => {
  const path = scratchPath('backup.db');
  await expect(newFile(path, async () => writeFileSync(path, 'theirs'))).rejects.toThrow('exists already');
  expect(readFileSync(path, 'utf8')).toBe('theirs');
});
