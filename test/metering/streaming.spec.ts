/** Single values and registers as they come from Kafka: through live streams, updated hours, and folds. */
import { Explain, Rebuild, Replay, Verify } from '#audit';
import { chunks, NotFound } from '#basics';
import { type Elnota, openStore, startElnota } from '#elnota';
import { pagesOf, type Store } from '#event-store';
import { Settle } from '#invoicing';
import {
  type Delivery,
  FoldReadings,
  hoursOf,
  liveAmong,
  loadRankings,
  meteredMonths,
  nameOfMonth,
  quartersOf,
  readerOf,
  type Reading,
  RecordReadings,
  RetractReadings,
} from '#metering';
import { loadQuarters } from '../../libs/rating/projections/quarters-table';
import { encodeHours } from '../../libs/metering/rules/hours/hours-codec';
import { withSql } from '../audit/stores';
import { type Dice, diceFrom } from '../simulation/dice';
import { MODULES } from '../simulation/machine';
import { commandLine } from '../support/command-line';
import { CutOff, cutOffAt } from '../support/meddled';
import { readModelRows } from '../support/raw-sql';
import { scratchFile, scratchPath } from '../support/scratch';
import { tariffFile } from '../support/tariffs';
import { at, installation, scene, shop } from './scene';

const QUARTER_MS = 900_000;
const caller = { actor: 'head-end' };
const opened: Elnota[] = [];
afterEach(() => Promise.all(opened.splice(0).map((elnota) => elnota.close())));

async function streamed() {
  const cli = scene();
  const elnota = await startElnota(await openStore({ store: cli.store, clock: Date.now }), MODULES);
  opened.push(elnota);
  let offset = 0;
  return {
    ...cli,
    elnota,
    path: cli.store,
    /** The record with the next offset. */
    record(startMs: number, reading: Partial<Reading>): Delivery {
      const sequence = [Date.parse(at('02-05T00:00')) + Math.floor(++offset / 3), offset];
      const whole = { startMs, minutes: 15, quality: 'measured', wh: {}, ...reading } as const;
      return { id: `kafka:t:0:${offset}:${sequence[0]}`, receivedAtMs: sequence[0]!, sequence, reading: whole };
    },
    stream: (...records: Delivery[]) => elnota.commands.execute(new RecordReadings(records, caller, { live: true })),
    fold: () => elnota.commands.execute(new FoldReadings(caller)),
  };
}

async function streamsIn({ log }: Store) {
  const streams: string[] = [];
  for await (const { events } of pagesOf(log)) streams.push(...events.map(({ stream }) => stream));
  return streams;
}

describe('two days of single quarters', () => {
  /** 20 kWh a quarter, and 90 at 10:15 on the 14th, so that the peak is 150 kW. */
  async function twoDays() {
    const grid = await streamed();
    await grid.put('contracts', shop());
    const records = Array.from({ length: 192 }, (_, index) =>
      grid.record(Date.parse(at('01-13T00:00')) + index * QUARTER_MS, {
        point: 'P',
        wh: { activeImport: [index === 137 ? 90_000 : 20_000] },
      }),
    );
    for (const some of chunks(records, 3)) await grid.stream(...some);
    return { ...grid, records };
  }
  const SUMMARY = { energy: '3910.000', hours: 48 };

  it('count at once, and take one lasting event when they are folded, with the same values and records', async () => {
    const { elnota, records, stream, summary, json, settle, lastInvoice, counting } = await twoDays();
    const [before, { seal }] = [await counting(), await json('verify')];
    expect(await summary()).toMatchObject(SUMMARY);
    expect(await stream(...records)).toBe(0);
    expect(await json('readings', 'fold')).toEqual({ streams: 1 });
    expect((await streamsIn(elnota.store)).filter((name) => name.endsWith('-P'))).toEqual([
      'live-readings-2025-01-P',
      'readings-2025-01-P',
    ]);
    expect([await stream(...records), await json('readings', 'fold'), await counting()]).toEqual([
      0,
      { streams: 0 },
      before,
    ]);
    await settle();
    const { lines } = await elnota.queries.execute(new Explain((await lastInvoice()).number));
    const [peak] = lines.flatMap(({ hours }) => hours);
    expect([peak!.power, peak!.messages.map(({ delivery }) => delivery)]).toEqual([
      '150',
      records.slice(136, 140).map(({ id }) => id),
    ]);
    expect(await json('verify', '--seal', seal)).toMatchObject({ ok: true, earlierSealHolds: true });
  });

  it('are folded by the run that bills them, but not by a dry run', async () => {
    const { elnota, record, stream, settle, json, fold } = await twoDays();
    const { timeline } = await elnota.queries.execute(new Replay('K'));
    expect(timeline.at(-1)).toMatchObject({ unbilled: true, text: expect.stringContaining('3 910 kWh') });
    await settle();
    await stream(record(Date.parse(at('01-14T10:15')), { point: 'P', wh: { activeImport: [20_000] } }));
    const { previews } = await json('settle', '--through', '2025-01', '--dry-run');
    expect(previews[0].reason).toContain('from 150 to 80 kW');
    expect((await streamsIn(elnota.store)).filter((name) => name === 'readings-2025-01-P')).toHaveLength(1);
    expect(await settle()).toMatchObject({ issued: 2 });
    await fold();
    expect(await json('verify')).toMatchObject({ ok: true, documents: 3 });
  });

  it('keep their actor through a fold, and give one answer for a past time, and one entry when many are resent', async () => {
    const { elnota, records, record, stream, settle, json } = await twoDays();
    await settle();
    await stream(...records.slice(0, 100).map(({ reading }) => record(reading.startMs, reading)));
    const readings = async (...options: string[]) =>
      (await json('replay', '--customer', 'K', ...options)).timeline.filter(({ text }: any) => text.startsWith('New'));
    const asOf = ['--as-of', new Date().toISOString()];
    expect([await readings(...asOf), await readings()]).toMatchObject([
      [],
      [{ text: expect.stringMatching(/13 00:00 to .*14 00:00, the same as billed .* and 99 more deliveries/) }],
    ]);
    await json('readings', 'fold');
    expect(await readings(...asOf)).toEqual([]);
    const events = await elnota.store.log.read('readings-2025-01-P', 0, 9);
    expect(events.map(({ actor }) => actor)).toEqual(['head-end', 'head-end']);
  });

  it('give way to a long message of the same rank that comes later, and one of them can be retracted', async () => {
    const { records, record, stream, retract, summary } = await twoDays();
    expect((await retract('01-14T00:00', '01-15T00:00', '--delivery', records[137]!.id)).retracted).toMatchObject([
      { energy: '90.000' },
    ]);
    expect(await summary()).toMatchObject({ hours: 47 });
    const [startMs, registeredAtMs] = [Date.parse(at('01-14T10:15')), 1];
    await stream(record(startMs, { point: 'P', registeredAtMs, wh: { activeImport: [7000] } }));
    await stream(record(startMs, { point: 'P', registeredAtMs, wh: { activeImport: Array(20).fill(30_000) } }));
    expect(await summary()).toMatchObject({ energy: '3850.000', hours: 48 });
  });

  it.each([0, 1, 2, 3, 4])('are all there, once, after a fold that is cut off at write %i', async (write) => {
    const { elnota, records, stream, summary, json, fold } = await twoDays();
    await elnota.store.readModels.catchUp();
    const { commands } = await startElnota(cutOffAt(elnota.store, write), MODULES);
    await expect(commands.execute(new FoldReadings(caller))).rejects.toBeInstanceOf(CutOff);
    expect([await stream(...records), await summary()]).toMatchObject([0, SUMMARY]);
    await fold();
    expect((await streamsIn(elnota.store)).filter((name) => name.endsWith('-P'))).toHaveLength(2);
    await json('rebuild');
    expect([await summary(), await json('verify')]).toMatchObject([SUMMARY, { ok: true }]);
  });

  it('move to another store with the log, folded or not', async () => {
    const { records, record, stream, fold, json, counting } = await twoDays();
    expect(await fold()).toEqual({ streams: 1 });
    await stream(record(Date.parse(at('01-15T00:00')), { point: 'P', wh: { activeImport: [5000] } }));
    const [file, copy] = [scratchPath('log.jsonl'), commandLine()];
    const { seal } = await json('log', 'export', file);
    for (let times = 0; times < 2; times++) await copy.json('log', 'import', file);
    const elnota = await startElnota(await openStore({ store: copy.store, clock: Date.now }), MODULES);
    opened.push(elnota);
    expect(await elnota.commands.execute(new RecordReadings(records, caller, { live: true }))).toBe(0);
    expect(await copy.json('readings', 'fold')).toEqual({ streams: 1 });
    expect((await copy.run('readings', 'export', '--format', 'csv')).stdout.trim().split('\n')).toHaveLength(
      (await counting()).length + 1,
    );
    expect(await copy.json('verify', '--seal', seal)).toMatchObject({ ok: true, earlierSealHolds: true });
  });

  it('are missed by verify if they are removed or changed before the fold', async () => {
    const { path, json } = await twoDays();
    withSql(path, "DELETE FROM events WHERE stream GLOB 'live-*' AND revision = 5");
    withSql(path, "UPDATE events SET data = replace(data, ',90000]', ',1000]') WHERE stream GLOB 'live-*'");
    expect((await json('verify')).findings).toMatchObject([
      { fault: 'removed', revision: 5 },
      { fault: 'altered', revision: 45 },
    ]);
  });
});

it('reads no more on the last day than on the second, for a new, a resent or a corrected value or register', async () => {
  const { elnota, put, record, stream, fold } = await streamed();
  await put('meters', installation({ from: '2024-06-01T00:00:00+01:00', constant: 40 }));
  const quarterAt = (index: number, wh: number) => {
    const startMs = Date.parse(at('01-01T00:00')) + index * QUARTER_MS;
    return [
      record(startMs, { point: 'V', wh: { activeImport: [wh] } }),
      record(startMs, { meterId: 'M-1', dials: { activeImport: [1000 * index + wh] } }),
    ];
  };
  const { log, readModels } = elnota.store;
  const read = jest.spyOn(log, 'read');
  const bytes: number[] = [];
  for (let day = 0; day < 30; day++) {
    await stream(...Array.from({ length: 96 }, (_, index) => quarterAt(96 * day + index, 100)).flat());
    await fold();
    read.mockClear();
    for (const [index, wh] of [
      [96, 100],
      [50, 100],
      [50, 200],
    ] as const) {
      await stream(...quarterAt(96 * day + index, wh));
      await readModels.catchUp();
    }
    const events = (await Promise.all(read.mock.results.map(({ value }) => value))).flat();
    bytes.push(events.reduce((sum, { data }) => sum + data.length, 0));
  }
  expect(Math.max(...bytes.slice(2))).toBeLessThan(1.2 * bytes[1]!);
});

/** Five days of quarters across a month's end, from a meter with the faults that the dice choose. */
function headEnd(dice: Dice, record: (startMs: number, reading: Partial<Reading>) => Delivery, swapMs: number) {
  const [first, step] = [Date.parse(at('01-29T12:00')), dice.pick([1, 1, 4])];
  const [faults, disorder] = [dice.pick([0, 0.004, 0.03]), dice.pick([0, 0.01, 0.1])];
  const form = dice.pick([
    'raw registers',
    'raw registers',
    'named registers',
    'raw values',
    'named values',
    'both',
  ] as const);
  const minutes = step === 1 ? 15 : 60;
  const readings: [number, Partial<Reading>][] = [];
  let dial = dice.pick([5000, 9_800_000]);
  for (let index = 0, misread = 0, factor = 1; index < 480; index += step) {
    const [startMs, wh] = [first + index * QUARTER_MS, dice.between(0, dice.chance(0.02) ? 9000 : 2000)];
    const owner = form.startsWith('named') ? { point: 'P' } : { meterId: startMs < swapMs ? 'M-1' : 'M-2' };
    if (dice.chance(faults)) [misread, factor] = [dice.pick([1, 1, 3, 30]), dice.pick([0, 0.1, 10])];
    if (dice.chance(faults / 4)) dial = 0;
    const shown = misread-- > 0 ? Math.round(dial * factor) : dial;
    const fields = (error: number) => ({
      ...({ ...owner, minutes } as const),
      ...(!form.endsWith('values') && { dials: { activeImport: [shown + error] } }),
      ...(!form.endsWith('registers') && { wh: { activeImport: [wh + error] } }),
    });
    if (!dice.chance(disorder / 2)) readings.push([startMs, fields(0)]);
    if (dice.chance(disorder))
      readings.push([
        startMs,
        { ...fields(dice.pick([0, 1, 3000])), quality: dice.pick(['measured', 'estimated'] as const) },
      ]);
    if (dice.chance(disorder / 4))
      readings.push([startMs, { ...owner, minutes, wh: { reactiveImport: Array(dice.pick([1, 30])).fill(wh) } }]);
    dial = (dial + wh) % 10_000_000;
  }
  const arrivals = readings.map(
    (one, index) => [index + (dice.chance(disorder) ? dice.between(1, 200) : 0), one] as const,
  );
  return arrivals.sort(([a], [b]) => a - b).map(([, one]) => record(...one));
}

const BY_QUARTER = `
  measures:
    P: { take: peak, of: activeImport, top: 3, minutes: 15 }
  prices: { power: 1 }
  lines:
    power: { description: Effekt, quantity: P, unit: kW, per: month }`;

const [firstSeed = 1, lastSeed = firstSeed] = (process.env.ELNOTA_SEEDS ?? '1-6').split('-').map(Number);

it.each(Array.from({ length: lastSeed - firstSeed + 1 }, (_, index) => firstSeed + index))(
  'keeps the hours and quarters that ranking the whole month gives, with seed %i',
  async (seed) => {
    const dice = diceFrom(`streaming ${seed}`);
    const { elnota, put, json, record, stream, fold } = await streamed();
    const { store, commands } = elnota;
    await json('tariffs', 'publish', scratchFile('quarters.yaml', tariffFile(BY_QUARTER)));
    await put('contracts', shop({ tariff: 'exempel/t', from: '2025-01-01', through: undefined }));
    const swap = at(dice.pick(['01-30T10:20', '02-01T00:00', '06-01T00:00', '06-01T00:00']));
    const constant = dice.pick([1, 40]);
    await put(
      'meters',
      installation({ from: '2024-06-01T00:00:00+01:00', until: swap, constant }),
      installation({ id: 'I-2', meter: 'M-2', from: swap }),
    );
    if (dice.chance(0.3))
      await put('outages', { id: 'O', meteringPoints: ['P'], from: at('01-31T20:10'), until: at('02-01T03:00') });
    if (dice.chance(0.3)) await put('points', { id: 'S', sumOf: ['P'] });
    const months = ['P', 'S'].flatMap((point) => ['2025-01', '2025-02'].map((month) => ({ point, month })));

    const expectAsRanked = () =>
      store.read(async (sql) => {
        for await (const [month, ranking] of loadRankings(sql, readerOf(store.log), months)) {
          const [kept] = await meteredMonths(sql, [nameOfMonth(month)]);
          // A month waits for the fold before it takes in all of a neighbour's live registers.
          if (liveAmong(ranking.references).some((name) => !name.includes(month.month))) continue;
          expect(kept?.references ?? []).toEqual(ranking.references);
          expect(encodeHours(kept?.hours ?? {}).toString('hex')).toEqual(encodeHours(hoursOf(ranking)).toString('hex'));
          if (kept?.point === 'P')
            expect(String((await loadQuarters(sql, kept)).activeImport).replace(/[0,]*$/, '')).toEqual(
              String(quartersOf(ranking).activeImport ?? '').replace(/[0,]*$/, ''),
            );
        }
      });

    const records = headEnd(dice, record, Date.parse(swap));
    for (let sent = 0; sent < records.length;) {
      const again = dice.chance(0.1) ? dice.between(1, 5) : 0;
      await stream(...records.slice(Math.max(0, sent - again), (sent += dice.pick([1, 1, 2, 5, 20]))));
      if (dice.chance(0.8)) await (dice.chance(0.4) ? expectAsRanked() : store.readModels.catchUp());
      if (dice.chance(0.05)) await fold().then(expectAsRanked);
      if (dice.chance(0.01)) await commands.execute(new Settle({ through: '2025-01' }, caller));
      if (dice.chance(0.01)) {
        const request = { point: 'P', from: '2025-01-29 13:00', through: '2025-01-29 15:00', reason: 'Wrong' };
        await commands
          .execute(new RetractReadings(request, caller))
          .catch((error) => expect(error).toBeInstanceOf(NotFound));
      }
    }
    await fold().then(expectAsRanked);
    const rows = () => store.read((sql) => readModelRows(sql, ['hours', 'recent_hours', 'quarters', 'determinants']));
    const incremental = await rows();
    await commands.execute(new Rebuild(caller));
    expect(await rows()).toEqual(incremental);
    expect((await elnota.queries.execute(new Verify())).findings).toEqual([]);
  },
);
