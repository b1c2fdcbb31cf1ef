/** What the measurements share: a clock, stores to measure on, and the floor. */
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { AuditModule } from '#audit';
import { chunks, PACKAGE_ROOT } from '#basics';
import { ContractsModule, ImportContracts } from '#contracts';
import { type Elnota, openStore, startElnota } from '#elnota';
import { Cursors } from '#event-store';
import { readPayload } from '#formats';
import { InvoicingModule, Settle } from '#invoicing';
import { ImportInstallations, ImportPoints, type MasterDataFile, MasterDataModule } from '#master-data';
import { type Delivery, MeteringModule, RecordReadings } from '#metering';
import { TariffsModule } from '#tariffs';
import { contractsFor, forPoints, installationOf, monthMessage, pointOf } from './workload';

export const PROGRAM = join(PACKAGE_ROOT, 'dist/apps/cli/main.js');
export const CALLER = { actor: 'bench' };

/** Messages a transaction, for Elnota and the floor alike. */
export const BATCH = 500;

export interface Sizes {
  readonly points: number;
  readonly days: number;
  readonly manyPoints: number;
  readonly mostPoints: number;
  readonly yearPoints: number;
  readonly peerYears: number;
  readonly latencySeconds: number;
}

export interface Row {
  readonly what: string;
  readonly figure: number;
  readonly unit: string;
  readonly beside?: { readonly what: string; readonly figure: number };
  /** For the ratio of the figure to the one beside it, or else for the figure itself. */
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Rig {
  readonly sizes: Sizes;
  /** A path in a folder that is emptied after each part. */
  readonly path: (name: string) => string;
  readonly note: (doing: string) => void;
}

export function memoryRow(command: string, peakKb: number): Row {
  return { what: `Memory: ${command}`, figure: peakKb / 1024, unit: 'MB', atMost: 512 };
}

export async function seconds(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))] ?? NaN;
}

/** Of each column. */
export function medians(rounds: readonly number[][]): number[] {
  const column = (index: number): number[] => rounds.map((round) => round[index] ?? NaN);
  return (rounds[0] ?? []).map((_, index) => quantile(column(index), 0.5));
}

/** A row for the seconds that something takes in a small store and in a large one. */
export function costs(
  what: string,
  unit: string,
  [small = NaN, large = NaN]: readonly number[],
  beside: string,
  atMost: number,
): Row {
  const scale = unit === 'ms' ? 1e3 : 1e6;
  return { what, figure: large * scale, unit, beside: { what: beside, figure: small * scale }, atMost };
}

export function expectCount(what: string, found: number, expected: number): void {
  if (found !== expected) throw new Error(`expected ${expected} ${what}, found ${found}`);
}

export async function open(store: string): Promise<Elnota> {
  return startElnota(await openStore({ store, clock: Date.now }), [
    MeteringModule,
    MasterDataModule,
    TariffsModule,
    ContractsModule,
    InvoicingModule,
    AuditModule,
  ]);
}

/** Contracts are imported this many at a time, which is within a file's limit. */
const CONTRACTS_PER_FILE = 100_000;

/** Every point has a contract, a capacity and a meter. `more` is added to each contract. */
export async function openWithContracts(store: string, points: number, more: object = {}): Promise<Elnota> {
  const elnota = await open(store);
  for (let first = 0; first < points; first += CONTRACTS_PER_FILE) {
    const count = Math.min(CONTRACTS_PER_FILE, points - first);
    const fileOf = (itemOf: (point: number) => object): MasterDataFile => ({
      source: { name: 'bench.json', bytes: [Buffer.from(JSON.stringify(forPoints(count, itemOf, first)))] },
    });
    await elnota.commands.execute(new ImportPoints(fileOf(pointOf), CALLER));
    await elnota.commands.execute(new ImportInstallations(fileOf(installationOf), CALLER));
    await elnota.commands.execute(new ImportContracts(contractsFor(count, undefined, first, more), CALLER));
  }
  return elnota;
}

export async function prepareStore(store: string, points: number, more?: object): Promise<void> {
  await (await openWithContracts(store, points, more)).close();
}

let offset = 0;

/** The service's own way from a record's bytes to the log, with the projections following until they have caught up. */
export async function ingest({ commands, store }: Elnota, messages: readonly Buffer[]): Promise<void> {
  for (const batch of chunks(messages, BATCH)) {
    const receivedAtMs = Date.now();
    const deliveries: Delivery[] = [];
    for (const bytes of batch) {
      const id = `kafka:meter.readings.v1:0:${++offset}:${receivedAtMs}`;
      for (const reading of await readPayload(bytes, receivedAtMs))
        deliveries.push({ id, receivedAtMs, sequence: [receivedAtMs, offset], reading });
    }
    expectCount(
      'new deliveries',
      await commands.execute(new RecordReadings(deliveries, CALLER, { live: true })),
      batch.length,
    );
    store.readModels.projectInBackground();
  }
  await store.readModels.catchUp();
}

/** Gives every point January's hours. */
export async function ingestMonth(elnota: Elnota, points: number, note: Rig['note']): Promise<void> {
  for (let first = 0; first < points; first += 1000) {
    note(`a month of hours for ${first} of ${points} points`);
    const messages = forPoints(Math.min(1000, points - first), (point) => monthMessage(point, '2025-01'), first);
    await ingest(elnota, messages);
  }
}

/** A store in which January is ready to be settled, and counts as checked for notices, as it would after a month in service. */
export async function prepareMonth(store: string, points: number, note: Rig['note'], more?: object): Promise<void> {
  const elnota = await openWithContracts(store, points, more);
  await ingestMonth(elnota, points, note);
  for (const check of ['tariffs', 'meters'])
    await new Cursors(elnota.store).set(`notices:${check}`, await elnota.store.log.end());
  await elnota.close();
}

/** Settles until the documents are stored and projected. */
export async function settle({ commands }: Elnota, through: string, expected: number): Promise<void> {
  expectCount('documents', (await commands.execute(new Settle({ through }, CALLER))).issued, expected);
}

/** Parses each message and inserts a row, durably, and nothing else. */
export class Floor {
  private readonly db: Sqlite.Database;
  private readonly insert: (batch: readonly Buffer[]) => void;
  private count = 0;
  private spent = 0;

  constructor(path: string) {
    this.db = new Sqlite(path);
    this.db.exec(
      'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE messages (point TEXT, start TEXT, body TEXT)',
    );
    const statement = this.db.prepare('INSERT INTO messages VALUES (?, ?, ?)');
    this.insert = this.db.transaction((batch: readonly Buffer[]) => {
      for (const bytes of batch) {
        const text = bytes.toString();
        const { meteringPoint, start } = JSON.parse(text) as Record<string, string>;
        statement.run(meteringPoint, start, text);
      }
    });
  }

  async take(messages: readonly Buffer[]): Promise<void> {
    this.spent += await seconds(() => [...chunks(messages, BATCH)].forEach(this.insert));
    this.count += messages.length;
  }

  /** Closes it, and gives its messages a second. */
  finish(): NonNullable<Row['beside']> {
    this.db.close();
    return { what: "the floor's messages", figure: this.count / this.spent };
  }
}
