import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { decimal, id, parse, ValidationError, whole } from '#basics';
import { addDays, addMonths, day, dayAt, firstDayOf, monthOf } from '#calendar';
import { Broker, kafkaSettings, simulate, simulatedInstallations, type Simulation } from '#messaging';
import type { Cli } from '../../cli';
import { counted } from '../../text';
import { save } from '../exports/output';

const MAX_BATCH = 1000;

const upTo = (most: number): z.ZodType<number> => decimal.transform(Number).pipe(z.number().max(most));

const REGISTER_FLAGS = ['swaps', 'late', 'glitches'] as const;
type RegisterFlag = (typeof REGISTER_FLAGS)[number];

type Flags = Record<'points' | 'peakKw' | 'faults' | 'seed', string> &
  Partial<Record<'from' | 'through' | 'rate' | 'installations' | RegisterFlag, string>> & {
    point?: string[];
    print?: boolean;
    registers?: boolean;
  };

function simulationOf(flags: Flags): Simulation {
  const today = dayAt(Date.now());
  const from = parse(day, flags.from ?? firstDayOf(addMonths(monthOf(today), -1)), '--from');
  const through = parse(day, flags.through ?? addDays(today, -1), '--through');
  if (through < from) throw new ValidationError('inconsistent', `--through: ${through} is before ${from}`);
  const count = parse(whole(1, 10_000_000), flags.points, '--points');
  const needless = [...REGISTER_FLAGS, 'installations' as const].find(
    (flag) => flags[flag] !== undefined && !flags.registers,
  );
  if (needless) throw new ValidationError('inconsistent', `--${needless}: needs --registers`);
  const share = (flag: RegisterFlag): number => parse(upTo(1), flags[flag] ?? '0', `--${flag}`);
  return {
    points:
      flags.point?.map((point) => parse(id, point, '--point')) ??
      Array.from({ length: count }, (_, index) => `simulated-${index + 1}`),
    from,
    through,
    seed: flags.seed,
    peakKw: parse(upTo(1_000_000), flags.peakKw, '--peak-kw'),
    faultRate: parse(upTo(1), flags.faults, '--faults'),
    registers: flags.registers
      ? { swapRate: share('swaps'), lateRate: share('late'), glitchRate: share('glitches') }
      : undefined,
  };
}

/** A simulation can be larger than memory, so its messages are made one batch at a time. */
function* inBatches<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function* installationsText(simulation: Simulation): Generator<string> {
  let before = '[';
  for (const installation of simulatedInstallations(simulation)) {
    yield `${before}\n${JSON.stringify(installation)}`;
    before = ',';
  }
  yield '\n]\n';
}

export function register(cli: Cli): void {
  cli
    .command(
      'simulate',
      'Act as a head-end: stream made-up readings to the Kafka at $ELNOTA_KAFKA_BROKERS',
      'simulate --points 1000 --from 2025-01-01 --through 2025-01-31',
      'simulate --point 735999100000000010 --peak-kw 520 --rate 5 --faults 0.05',
      'simulate --registers --swaps 0.1 --late 0.02 --glitches 0.001 --installations meters.json',
    )
    .option('--points <count>', 'how many points, named simulated-1 and so on', '10')
    .option('--point <id...>', 'these points instead')
    .option('--from <day>', 'the first day (default: the first of last month)')
    .option('--through <day>', 'the last day (default: yesterday)')
    .option('--peak-kw <kW>', 'about what a point draws at most', '8')
    .option('--faults <share>', 'the share of messages that come twice, and of those that first come broken', '0')
    .option('--registers', 'send a register per record, by meter, instead of a message per point and day')
    .option('--installations <file>', 'with --registers: where to write the file for `meters import`')
    .option('--swaps <share>', 'with --registers: the share of points whose meter is swapped')
    .option('--late <share>', "with --registers: the share of a meter's days that come a day late")
    .option('--glitches <share>', 'with --registers: the share of registers that read 0')
    .option('--rate <count>', 'at most this many messages a second')
    .option('--seed <text>', 'another seed gives other values', '1')
    .option('--print', 'write lines of .jsonl to standard output instead')
    .action(async (flags: Flags) => {
      const rate = flags.rate === undefined ? Infinity : parse(whole(1, 1_000_000), flags.rate, '--rate');
      const simulation = simulationOf(flags);
      if (flags.installations !== undefined)
        await save(flags.installations, Readable.from(installationsText(simulation)));
      const batches = inBatches(simulate(simulation), Math.min(MAX_BATCH, Math.ceil(rate / 10)));
      if (flags.print) {
        for (const batch of batches) await cli.write(batch.map(({ value }) => `${value}\n`).join(''));
        return;
      }
      const settings = kafkaSettings(cli.terminal.env);
      if (!settings) throw new ValidationError('missing', 'ELNOTA_KAFKA_BROKERS: is missing. Set it, or use --print');
      const broker = new Broker(settings);
      const startMs = performance.now();
      let sent = 0;
      try {
        for (const batch of batches) {
          await sleep(Math.max(0, startMs + (sent / rate) * 1000 - performance.now()));
          await broker.send('readings', batch, { compress: false });
          cli.progress('messages sent', (sent += batch.length));
        }
      } finally {
        await broker.close();
      }
      const topic = broker.nameOf('readings');
      cli.print({ topic, sent }, () => `${counted(sent, 'message')} sent to ${topic}.`);
    });
}
