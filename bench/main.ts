import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { table } from '../apps/cli/table';
import { backlogs, requests } from './bounds';
import { newTariff, runAfterRebuild, upgrade } from './changes';
import { largeMonthEnd, manyPoints } from './growth';
import { imports } from './import';
import { instances, sharedRuns } from './instances';
import { kafka, serve } from './kafka';
import { memory } from './memory';
import { million } from './million';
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
  mostPoints: 1_000_000,
  yearPoints: 1000,
  peerYears: 50,
  latencySeconds: 20,
};
const QUICK: Sizes = {
  points: 500,
  days: 2,
  manyPoints: 1000,
  mostPoints: 1000,
  yearPoints: 20,
  peerYears: 10,
  latencySeconds: 1,
};

const [KAFKA, POSTGRES] = ['ELNOTA_TEST_KAFKA_BROKERS', 'ELNOTA_TEST_POSTGRES_URL'];

interface Part {
  /** It gets the values of the variables that it needs. */
  readonly run: (rig: Rig, ...servers: string[]) => Promise<Row[]>;
  readonly needs?: readonly string[];
  /** Whether a quick run leaves it out, since it would measure little but the start of Node and of Kafka's groups. */
  readonly isLong?: boolean;
}

const PARTS: Record<string, Part> = {
  month: { run: month },
  import: { run: imports },
  quarters: { run: quarters },
  postgres: { run: postgres, needs: [POSTGRES] },
  kafka: { run: kafka, needs: [KAFKA] },
  streams: { run: streams, needs: [KAFKA], isLong: true },
  folds: { run: folds, needs: [KAFKA], isLong: true },
  instances: { run: instances, needs: [KAFKA, POSTGRES], isLong: true },
  runs: { run: sharedRuns, needs: [POSTGRES], isLong: true },
  upgrade: { run: upgrade, needs: [KAFKA, POSTGRES], isLong: true },
  tariff: { run: newTariff, needs: [KAFKA], isLong: true },
  rebuilt: { run: runAfterRebuild, isLong: true },
  peer: { run: peer },
  points: { run: manyPoints },
  invoices: { run: largeMonthEnd },
  year: { run: year },
  memory: { run: memory, isLong: true },
  requests: { run: requests, isLong: true },
  backlogs: { run: backlogs, needs: [KAFKA], isLong: true },
  serve: { run: serve, needs: [KAFKA], isLong: true },
  million: { run: million, needs: [KAFKA], isLong: true },
};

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
  only = Object.keys(PARTS).filter((part) => !quick || !PARTS[part]?.isLong),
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
  for (const [name, { needs = [], run }] of Object.entries(PARTS).filter(([part]) => only.includes(part))) {
    const servers = needs.flatMap((variable) => process.env[variable] ?? []);
    if (servers.length < needs.length) {
      notRun.push(`${name}: set ${needs.join(' and ')}, as \`export $(test/services up)\` does`);
      continue;
    }
    const note = (doing: string): void => {
      if (performance.now() - notedAt < 5000) return;
      notedAt = performance.now();
      console.error(`${name}: ${doing}…`);
    };
    mkdirSync(join(folder, name));
    rows.push(
      ...(await run({ sizes: quick ? QUICK : FULL, path: (file) => join(folder, name, file), note }, ...servers)).map(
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
  .option('--quick', 'small sizes and only the short parts, in about a minute')
  .option('--json', 'print one JSON value')
  .addOption(new Option('--only <part...>', 'only these parts').choices(Object.keys(PARTS)))
  .addHelpText('after', '\nExample:\n  npm run bench -- --quick --only month peer')
  .action(main)
  .parseAsync();
