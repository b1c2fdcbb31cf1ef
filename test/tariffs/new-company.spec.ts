import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchPath } from '../support/scratch';

const example = (name: string) => join(PACKAGE_ROOT, 'examples', 'new-company', name);

it('runs the page on a new grid company as it is written', async () => {
  const page = readFileSync(join(PACKAGE_ROOT, 'docs/getting-started/new-company.md'), 'utf8');
  expect(page).toContain(readFileSync(example('tariffs.yaml'), 'utf8'));
  const placed = (word: string) =>
    word.endsWith('.pdf') ? scratchPath(word) : existsSync(example(word)) ? example(word) : word;
  const { run } = commandLine();
  let printed = '';
  for (const [, command] of page.matchAll(/^elnota (.*)$/gm)) {
    const result = await run(...command!.split(' ').map(placed));
    expect({ command, ...result }).toMatchObject({ command, status: 0 });
    printed += result.stdout;
  }
  expect(printed).toContain(/```text\n([^`]+)/.exec(page)![1]);
  expect(printed).toContain('1 323.78');
});
