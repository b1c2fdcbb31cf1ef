/** The peak resident memory of each command, run as its user would, on the large store. Linux only. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '#basics';
import { memoryRow, PROGRAM, type Rig, type Row } from './rig';
import { contractsFor, forPoints, monthMessage, pointId } from './workload';

export async function memory({ sizes: { manyPoints: points }, path, note }: Rig): Promise<Row[]> {
  const contracts = JSON.stringify(contractsFor(points).map(({ value }) => value));
  // As consumers, whose higher bills wait for approval.
  writeFileSync(path('contracts.json'), contracts.replaceAll('"business":true', '"business":false'));
  for (let first = 0; first < points; first += 1000) {
    appendFileSync(
      path('readings.jsonl'),
      `${forPoints(1000, (point) => monthMessage(point, '2025-01'), first).join('\n')}\n`,
    );
  }
  // From /proc, since the peak that getrusage gives starts at the size of the process that forked.
  const peakKb = String.raw`/VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]`;
  const report = `const fs = require('fs'); process.on('exit', () => fs.writeFileSync(${JSON.stringify(path('kB'))}, ${peakKb}))`;
  writeFileSync(path('report.js'), report);

  const rows: Row[] = [];
  /** `FILE` in the command stands for `file`. */
  async function run(
    command: string,
    { as = command.replace(/ (FILE|--(?!dry-run)).*/, ''), file = '', store = 'memory.db' } = {},
  ): Promise<void> {
    note(as);
    const words = command.split(' ').map((word) => (word === 'FILE' ? path(file) : word));
    const child = spawn(process.execPath, ['-r', path('report.js'), PROGRAM, ...words, '--json'], {
      env: { ELNOTA_STORE: path(store) },
      stdio: 'ignore',
    });
    const [status] = (await once(child, 'exit')) as [number];
    if (status !== 0 && status !== 3) throw new Error(`elnota ${command} exits ${status}`);
    rows.push(memoryRow(as, Number(readFileSync(path('kB'), 'utf8'))));
  }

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
