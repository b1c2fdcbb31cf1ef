import { id } from '#basics';
import { quickParse, type Reading, readMessage } from '#metering/rules';
import { readFile } from './read-file';

/** A larger record is read as a file, where the limits on JSON are checked. */
const QUICK_BYTES = 1 << 20;

function parsedMessage(text: string): object | undefined {
  try {
    const json = JSON.parse(text) as object;
    return 'meteringPoint' in json && !text.includes('\ufffd') ? json : undefined;
  } catch {
    return undefined;
  }
}

function messageIn(bytes: Buffer): object | undefined {
  if (bytes[0] !== 0x7b || bytes.length > QUICK_BYTES) return undefined;
  return quickParse(bytes, parsedMessage) ?? parsedMessage(bytes.toString());
}

async function readAsFile(bytes: Buffer, nowMs: number, point?: string): Promise<Reading[]> {
  const readings: Reading[] = [];
  const emit = (reading: Reading): number => readings.push(reading);
  await readFile(bytes, { options: { point: id.safeParse(point).data }, nowMs, emit });
  return readings;
}

/**
 * The readings in one Kafka record, in any format that a file may have. The same bytes always give the same list, so an
 * index in it can be part of a delivery's id. `point` is for a record that names none.
 */
export function readPayload(bytes: Buffer, nowMs: number, point?: string): Reading[] | Promise<Reading[]> {
  const message = messageIn(bytes);
  return message ? [readMessage(message, nowMs)] : readAsFile(bytes, nowMs, point);
}
