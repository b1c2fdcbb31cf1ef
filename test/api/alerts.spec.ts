import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const read = (path: string) => readFileSync(join(__dirname, '../..', path), 'utf8');
const rules = read('deploy/alerts.yaml');

it('has a test and a section of the guide for every alert', () => {
  const alerts = rules.match(/(?<=alert: )\w+/g)!;
  expect(read('docs/guides/alerts.md').match(/(?<=^## )\w+/gm)).toEqual(alerts);
  expect(read('test/alerts.yaml').match(/(?<=- alertname: )\w+/g)).toEqual(alerts);
});

it('alerts only on metrics that the manual lists', () => {
  const manual = read('docs/guides/service.md');
  expect(rules.match(/elnota_\w+/g)!.filter((metric) => !manual.includes(`\`${metric}`))).toEqual([]);
});
