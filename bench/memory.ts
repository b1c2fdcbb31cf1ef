/** The peak resident memory of each command, run as its user would, on the large store. Linux only. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { PROGRAM, type Rig, type Row } from './rig';
import { contractsFor, forPoints, monthMessage, pointId } from './workload';

export async function memory({ sizes: { manyPoints: points }, path, note }: Rig): Promise<Row[]> {
  writeFileSync(path('contracts.json'), JSON.stringify(contractsFor(points).map(({ value }) => value)));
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
  async function run(command: string, ...args: string[]): Promise<void> {
    note(command);
    const words = ['-r', path('report.js'), PROGRAM, ...command.split(' '), ...args, '--json'];
    const child = spawn(process.execPath, words, { env: { ELNOTA_STORE: path('memory.db') }, stdio: 'ignore' });
    const [status] = (await once(child, 'exit')) as [number];
    if (status !== 0 && status !== 3) throw new Error(`elnota ${command} exits ${status}`);
    rows.push({
      what: `Memory: ${command}`,
      figure: Number(readFileSync(path('kB'), 'utf8')) / 1024,
      unit: 'MB',
      atMost: 512,
    });
  }

  await run('contracts import', path('contracts.json'));
  await run('readings gaps');
  await run('readings import', path('readings.jsonl'));
  rmSync(path('readings.jsonl'));
  await run('settle --through 2025-01 --dry-run');
  await run('settle --through 2025-01');
  await run('settle --through 2025-02');
  await run('invoices held');
  await run('invoices list');
  await run('contracts list');
  await run('notices list');
  await run('peaks', '--point', pointId(0));
  await run('replay', '--customer', 'K-0');
  await run('report', '--company', 'gotene', '--period', '2025-01');
  await run('tariffs reprice', 'gotene/16a', '--from', '2025-01', 'fixed=3000');
  await run('rebuild');
  await run('verify');
  await run('log export', path('log.jsonl'));
  rmSync(path('log.jsonl'));
  await run('backup', path('backup.db'));
  return rows;
}
