/** The peak resident memory of each command, run as its user would, on the large store. Linux only. */
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { elnota, writeLines, writeList } from './processes';
import { memoryRow, type Rig, type Row } from './rig';
import { contractsFor, installationOf, monthMessage, pointId, pointOf } from './workload';

export async function memory({ sizes: { manyPoints: points }, path, note }: Rig): Promise<Row[]> {
  const contracts = JSON.stringify(contractsFor(points).map(({ value }) => value));
  // As consumers, whose higher bills wait for approval.
  writeFileSync(path('contracts.json'), contracts.replaceAll('"business":true', '"business":false'));
  writeLines(path('readings.jsonl'), points, (point) => monthMessage(point, '2025-01'));

  const rows: Row[] = [];
  /** `FILE` in the command stands for `file`. */
  async function run(
    command: string,
    { as = command.replace(/ (FILE|--(?!dry-run)).*/, ''), file = '', store = 'memory.db' } = {},
  ): Promise<void> {
    note(as);
    const words = command.split(' ').map((word) => (word === 'FILE' ? path(file) : word));
    rows.push(memoryRow(as, (await elnota(path(store), words)).peakKb));
  }

  for (const [what, itemOf] of [
    ['points', pointOf],
    ['meters', installationOf],
  ] as const) {
    writeList(path('list.json'), 10 * points, itemOf);
    await run(`${what} import FILE`, {
      as: `${what} import, of ten times as many`,
      file: 'list.json',
      store: 'register.db',
    });
  }
  for (const file of ['list.json', 'register.db', 'register.db-models']) rmSync(path(file));
  await run('contracts import FILE', { file: 'contracts.json' });
  await run('contracts list');
  await run('readings gaps');
  await run('readings import FILE', { file: 'readings.jsonl' });
  rmSync(path('readings.jsonl'));
  await run('settle --dry-run --through 2025-01');
  await run('settle --through 2025-01');
  await run('invoices list');
  await run('report --company gotene --period 2025-01');
  await run('books --company gotene --period 2025-01 --out FILE', { file: 'books.si' });
  await run('invoices export --company skanska-energi --period 2025-01 --format pdf --out FILE', { file: 'pdf.zip' });
  await run(`peaks --point ${pointId(0)}`);
  await run(`advise --point ${pointId(15)} --year 2025`);
  await run('replay --customer K-0');
  await run('forecast');
  copyFileSync(join(PACKAGE_ROOT, 'data/tariffs/gotene-fuse.yaml'), path('draft.yaml'));
  await run('tariffs impact FILE --year 2025', { file: 'draft.yaml' });
  await run('readings export --out FILE', { file: 'values.jsonl' });
  rmSync(path('values.jsonl'));
  await run('rebuild');
  await run('verify');
  await run('backup FILE', { file: 'backup.db' });
  rmSync(path('backup.db'));
  await run('log export FILE', { file: 'log.jsonl' });
  await run('log import FILE', { file: 'log.jsonl', store: 'imported.db' });
  for (const file of ['log.jsonl', 'imported.db', 'imported.db-models']) rmSync(path(file));
  await run('notices list');
  await run('settle --through 2025-02', { as: 'settle, with every invoice held' });
  await run('invoices held');
  await run('readings estimate --through 2025-02-01');
  await run('tariffs reprice --from 2025-01 gotene/20a fixed=9000');
  await run('settle --through 2025-01', { as: 'settle, with corrections to approve' });
  await run('approve --all');
  await run('settle --through 2025-01', { as: 'settle, with corrections' });
  return rows;
}
