import { id } from '#basics';
import { type Reading, readMessage } from '#metering/rules';
import { messageIn } from './quick-message';
import { readFile } from './read-file';

async function readAsFile(bytes: Buffer, nowMs: number, point?: string): Promise<Reading[]> {
  const readings: Reading[] = [];
  const emit = (reading: Reading): number => readings.push(reading);
  await readFile(bytes, { options: { point }, nowMs, emit });
  return readings;
}

/**
 * The readings in one Kafka record, in any format that a file may have. The same bytes always give the same list, so an
 * index in it can be part of a delivery's id. `key` names the point of a record that names none, unless it is the meter's id.
 */
export function readPayload(bytes: Buffer, nowMs: number, key?: string): Reading[] | Promise<Reading[]> {
  const message: { meteringPoint?: unknown; meterId?: unknown } | undefined = messageIn(bytes);
  const point = message?.meteringPoint || key === message?.meterId ? undefined : id.safeParse(key).data;
  return message ? [readMessage(message, nowMs, point)] : readAsFile(bytes, nowMs, point);
}
