import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchPath } from '../support/scratch';

/** Runs a page's commands as they are written, on the files of its example. */
async function follow(name: string) {
  const page = readFileSync(join(PACKAGE_ROOT, 'docs/getting-started', `${name}.md`), 'utf8');
  const example = (file: string) => join(PACKAGE_ROOT, 'examples', name, file);
  const placed = (word: string) =>
    word.endsWith('.pdf') ? scratchPath(word) : existsSync(example(word)) ? example(word) : word;
  const { run } = commandLine();
  const unusual: Record<string, number> = {};
  let printed = '';
  for (const [, command] of page.matchAll(/^elnota (.*)$/gm)) {
    const { status, stdout } = await run(...command!.split(' ').map(placed));
    if (status !== 0) unusual[command!] = status;
    printed += stdout;
  }
  return { page, printed, unusual, contentOf: (file: string) => readFileSync(example(file), 'utf8') };
}

it('runs the page on first invoices as it is written', async () => {
  const { page, printed, unusual, contentOf } = await follow('first-invoices');
  expect(unusual).toEqual({ 'settle --through 2025-02': 3 });
  expect(page).toContain(contentOf('companies.json'));
  expect(page).toContain(contentOf('contracts.json'));
  // (1 688.75 + 6 791.67 + 480 kW × 104 + 64 230 kWh × 0.0582 + 24 900 kWh × 0.0416 + 89 130 kWh × 0.439) × 1.25
  for (const text of [page, printed]) expect(text).toContain('127 878.15');
});

it('runs the page on a new grid company as it is written', async () => {
  const { page, printed, unusual, contentOf } = await follow('new-company');
  expect(unusual).toEqual({});
  expect(page).toContain(contentOf('tariffs.yaml'));
  expect(printed).toContain(/```text\n([^`]+)/.exec(page)![1]);
  expect(printed).toContain('1 323.78');
});
