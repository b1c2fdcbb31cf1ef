import { id } from '#basics';
import { quickParse, type Reading, readMessage } from '#metering/rules';
import { readFile } from './read-file';

/** A larger record is read as a file, where the limits on JSON are checked. */
const QUICK_BYTES = 1 << 20;
/** A smaller record has too few values to gain from the quick way. */
const FEW_BYTES = 400;

function parsedMessage(text: string): object | undefined {
  try {
    const json = JSON.parse(text) as object;
    return ('meteringPoint' in json || ('meterId' in json && 'start' in json)) && !text.includes('\ufffd')
      ? json
      : undefined;
  } catch {
    return undefined;
  }
}

/** The quick way rounds values to Wh, so it is not for a raw message, which a constant is still to multiply. */
function messageIn(bytes: Buffer): object | undefined {
  if (bytes[0] !== 0x7b || bytes.length > QUICK_BYTES) return undefined;
  const quick: { meteringPoint?: unknown } | undefined =
    bytes.length > FEW_BYTES ? quickParse(bytes, parsedMessage) : undefined;
  return quick?.meteringPoint ? quick : parsedMessage(bytes.toString());
}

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
