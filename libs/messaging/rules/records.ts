/** Turns each record of the readings topic into deliveries, or into a record for the rejected topic. */
import { breathe, messageOf, ValidationError } from '#basics';
import { readPayload } from '#formats/rules';
import { checkRegisteredAt, type Delivery, presentMs, type ClockAndLogTimes } from '#metering/rules';
import type { OutgoingRecord, RejectedHeaders } from './topics';

const MAX_CAUSE_LENGTH = 2000;

/** Reading a record takes several times its size in memory. A year of five-minute values in four channels takes 4 MiB. */
const MAX_RECORD_MIB = 16;

/** A record without a value that has this header stands in for one that could not be read. The header says why. */
export const UNREAD_HEADER = 'elnota-unread';

export interface IncomingRecord {
  readonly offset: number;
  /** Negative if the producer set none. */
  readonly timestampMs: number;
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers?: Record<string, unknown>;
}

/** Only a validation error rejects a record. Any other error is thrown, since the record may well be good. */
export async function readRecords(
  { topic, partition }: { topic: string; partition: number },
  records: readonly IncomingRecord[],
  times: ClockAndLogTimes,
): Promise<{ deliveries: Delivery[]; rejects: OutgoingRecord[] }> {
  const deliveries: Delivery[] = [];
  const rejects: OutgoingRecord[] = [];
  for (const { offset, timestampMs, key, value, headers: own } of records) {
    if (offset % 256 === 0) await breathe();
    try {
      const unread = own?.[UNREAD_HEADER];
      if (!value && unread instanceof Buffer) throw new ValidationError('limit-exceeded', unread.toString());
      if (!value) throw new ValidationError('missing', 'the record has no value');
      if (value.length > MAX_RECORD_MIB << 20)
        throw new ValidationError('limit-exceeded', `the record has more than ${MAX_RECORD_MIB} MiB: send it in parts`);
      const sentAtMs = timestampMs < 0 ? undefined : timestampMs;
      const nowMs = presentMs(times, sentAtMs);
      const payload = readPayload(value, nowMs, key?.toString());
      const readings = Array.isArray(payload) ? payload : await payload;
      const receivedAtMs = sentAtMs ?? times.clockMs;
      if (readings.some(({ registeredAtMs }) => registeredAtMs === undefined)) checkRegisteredAt(receivedAtMs, nowMs);
      const id = `kafka:${topic}:${partition}:${offset}:${timestampMs}`;
      const sequence = [timestampMs, offset];
      readings.forEach((reading, part) =>
        deliveries.push({ id: part ? `${id}:${part}` : id, receivedAtMs, sequence, reading }),
      );
    } catch (error) {
      if (!(error instanceof ValidationError)) {
        const place = `offset ${offset} of partition ${partition}`;
        throw new Error(`a fault in Elnota keeps it from reading ${place}: ${messageOf(error)}`, { cause: error });
      }
      const headers: RejectedHeaders = {
        'elnota-topic': topic,
        'elnota-partition': String(partition),
        'elnota-offset': String(offset),
        'elnota-timestamp': String(timestampMs),
        'elnota-cause': error.message.slice(0, MAX_CAUSE_LENGTH),
      };
      rejects.push({ key, value, headers });
    }
  }
  return { deliveries, rejects };
}
