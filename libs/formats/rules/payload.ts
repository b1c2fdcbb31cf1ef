import { isUtf8 } from 'node:buffer';
import { id } from '#basics';
import { type Reading, readMessage } from '#metering/rules';
import { readFile } from './read-file';

/** A larger record is read as a file, where the limits on JSON are checked. */
const MAX_MESSAGE_BYTES = 1 << 20;

/** Nearly every record is one reading message in UTF-8, which needs no search for its encoding or its format. */
function messageIn(bytes: Buffer): object | undefined {
  if (bytes[0] !== 0x7b || bytes.length > MAX_MESSAGE_BYTES || !isUtf8(bytes)) return undefined;
  try {
    const json = JSON.parse(bytes.toString()) as object;
    return 'meteringPoint' in json ? json : undefined;
  } catch {
    return undefined;
  }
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
