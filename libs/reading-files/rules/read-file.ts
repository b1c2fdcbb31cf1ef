import { placed, Refusal } from '#basics/refusal';
import { MINUTE_MS } from '#calendar/normal-time';
import { parseInstant } from '#calendar/time-text';
import { whOfText } from '#metering/rules/energy';
import { readMessage } from '#metering/rules/message';
import { byMonth, type Channel, CHANNELS, type Resolution, RESOLUTIONS } from '#metering/rules/reading';
import type { Account, Bytes, Intake } from './format';

async function* linesOf(bytes: Bytes): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of bytes()) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    yield lines;
  }
  yield [rest];
}

function jsonOf(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    throw new Refusal('is not JSON');
  }
}

/** Reads messages, one a line, or the plain table. */
export async function readFile(bytes: Bytes, { options, nowMs, emit }: Intake): Promise<Account> {
  const points = new Map<string, Map<number, (number | null)[]>>();
  let header: string[] | undefined;
  let channels: Channel[] = [];
  const readRow = (names: string[], cells: string[]): void => {
    const cell = (name: string): string | undefined => cells[names.indexOf(name)];
    const [point, startMs] = [cell('meteringPoint') ?? options.point, parseInstant(cell('start') ?? '')];
    if (!point) throw new Refusal('names no metering point: give --point');
    if (startMs === undefined) throw new Refusal('start: must be a time with its offset');
    const values = channels.map((name) => (/^(null)?$/.test(cell(name) ?? '') ? null : whOfText(cell(name) ?? '')));
    if (values.includes(NaN)) throw new Refusal('a value must be a number that is not negative');
    points.set(point, (points.get(point) ?? new Map<number, (number | null)[]>()).set(startMs, values));
  };
  let number = 0;
  for await (const lines of linesOf(bytes)) {
    for (const line of lines.map((text) => text.trim())) {
      number++;
      try {
        if (line.startsWith('{')) emit(readMessage(jsonOf(line), nowMs));
        else if (line && header) readRow(header, line.split(','));
        else if (line) channels = (header = line.split(',')).flatMap((name) => CHANNELS.filter((c) => c === name));
      } catch (error) {
        throw placed(error, `line ${number}`);
      }
    }
  }
  for (const [point, rows] of points) {
    const times = [...rows.keys()].sort((a, b) => a - b);
    const fits = (minutes: Resolution): boolean => times.every((ms) => ms % (minutes * MINUTE_MS) === 0);
    const [minutes, startMs = 0] = [RESOLUTIONS.findLast(fits), times[0]];
    if (!minutes) throw new Refusal('start: lies on no grid of 5, 15, 30 or 60 minutes');
    const length = ((times.at(-1) ?? 0) - startMs) / (minutes * MINUTE_MS) + 1;
    const column = (at: number): (number | null)[] =>
      Array.from({ length }, (_, index) => rows.get(startMs + index * minutes * MINUTE_MS)?.[at] ?? null);
    const wh = Object.fromEntries(channels.map((channel, at) => [channel, column(at)]));
    for (const [, reading] of byMonth({ point, startMs, minutes, quality: 'measured', wh })) emit(reading);
  }
  return { format: header ? 'table' : 'reading messages' };
}
