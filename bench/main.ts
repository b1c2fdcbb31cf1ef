import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { table } from '../apps/cli/table';
import { largeMonthEnd, manyPoints } from './growth';
import { imports } from './import';
import { kafka, serve } from './kafka';
import { memory } from './memory';
import { month } from './month';
import { peer } from './peer';
import { postgres } from './postgres';
import { quarters } from './quarters';
import type { Rig, Row, Sizes } from './rig';
import { folds, streams } from './streams';
import { year } from './year';

const FULL: Sizes = {
  points: 10_000,
  days: 31,
  manyPoints: 100_000,
  yearPoints: 1000,
  peerYears: 50,
  latencySeconds: 20,
};
const QUICK: Sizes = { points: 1000, days: 3, manyPoints: 2000, yearPoints: 40, peerYears: 10, latencySeconds: 2 };

const PARTS: Record<string, { needs?: string; run: (rig: Rig, server: string) => Promise<Row[]> }> = {
  month: { run: month },
  import: { run: imports },
  quarters: { run: quarters },
  postgres: { run: postgres, needs: 'ELNOTA_TEST_POSTGRES_URL' },
  kafka: { run: kafka, needs: 'ELNOTA_TEST_KAFKA_BROKERS' },
  streams: { run: streams, needs: 'ELNOTA_TEST_KAFKA_BROKERS' },
  folds: { run: folds, needs: 'ELNOTA_TEST_KAFKA_BROKERS' },
  peer: { run: peer },
  points: { run: manyPoints },
  invoices: { run: largeMonthEnd },
  year: { run: year },
  memory: { run: memory },
  serve: { run: serve, needs: 'ELNOTA_TEST_KAFKA_BROKERS' },
};

/** Left out of a quick run, where they would measure little but Node itself. */
const OF_MEMORY = ['memory', 'serve'];

function judged(row: Row): Row & { ratio?: number; holds?: boolean } {
  const ratio = row.beside && row.figure / row.beside.figure;
  const { atLeast = -Infinity, atMost = Infinity } = row;
  const value = ratio ?? row.figure;
  return {
    ...row,
    ratio,
    holds: (row.atLeast ?? row.atMost) === undefined ? undefined : value >= atLeast && value <= atMost,
  };
}

function rounded(value: number | undefined): string {
  return value === undefined ? '' : String(Number(value.toPrecision(3)));
}

async function main({
  quick,
  json,
  only = Object.keys(PARTS).filter((part) => !quick || !OF_MEMORY.includes(part)),
}: {
  quick?: boolean;
  json?: boolean;
  only?: string[];
}): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'elnota-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  const rows: ReturnType<typeof judged>[] = [];
  const notRun: string[] = [];
  let notedAt = -Infinity;
  for (const [name, { needs, run }] of Object.entries(PARTS).filter(([part]) => only.includes(part))) {
    const server = needs === undefined ? '' : process.env[needs];
    if (server === undefined) {
      notRun.push(`${name}: set ${String(needs)}, as \`export $(test/services up)\` does`);
      continue;
    }
    const note = (doing: string): void => {
      if (performance.now() - notedAt < 5000) return;
      notedAt = performance.now();
      console.error(`${name}: ${doing}…`);
    };
    mkdirSync(join(folder, name));
    rows.push(
      ...(await run({ sizes: quick ? QUICK : FULL, path: (file) => join(folder, name, file), note }, server)).map(
        judged,
      ),
    );
    rmSync(join(folder, name), { recursive: true });
  }
  const machine = `${cpus().length} × ${String(cpus()[0]?.model)}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
  const figures = table(rows, [
    ['What', (row) => row.what],
    ['Figure', (row) => rounded(row.figure), 'amount'],
    ['', (row) => row.unit],
    ['Beside', (row) => rounded(row.beside?.figure), 'amount'],
    ['', (row) => row.beside?.what],
    ['Ratio', (row) => rounded(row.ratio), 'amount'],
    ['Aim', (row) => (row.atLeast ? `≥ ${rounded(row.atLeast)}` : row.atMost && `≤ ${rounded(row.atMost)}`)],
    ['', (row) => (row.holds === false ? 'short' : '')],
  ]);
  const remarks = [
    `${machine}${quick ? '. Quick sizes: the aims are for the full ones' : ''}`,
    ...notRun.map((part) => `Not run: ${part}`),
  ];
  console.log(
    json
      ? JSON.stringify({ machine, quick: quick ?? false, rows, notRun }, null, 2)
      : [figures, '', ...remarks].join('\n'),
  );
}

void new Command('npm run bench --')
  .description('Measure Elnota beside its floors and peers, on seeded data.')
  .option('--quick', 'small sizes and no memory, in under a minute')
  .option('--json', 'print one JSON value')
  .addOption(new Option('--only <part...>', 'only these parts').choices(Object.keys(PARTS)))
  .addHelpText('after', '\nExample:\n  npm run bench -- --quick --only month peer')
  .action(main)
  .parseAsync();
