/** Readings as bytes for the spool: the values as 32-bit numbers, which is far quicker than text, and then the rest as JSON. */
import { channelsOf, type PerChannel, type Reading } from '#metering/rules';

const NULL = -1;

type Outline = Omit<Reading, 'wh'> & { wh: PerChannel<number> };

export function pack(readings: readonly Reading[]): Buffer {
  const count = readings.reduce((sum, { wh }) => channelsOf(wh).reduce((n, [, { length }]) => n + length, sum), 0);
  const numbers = new Int32Array(1 + count);
  numbers[0] = count;
  let at = 1;
  const outlines = readings.map((reading): Outline => {
    const wh: Outline['wh'] = {};
    for (const [channel, values] of channelsOf(reading.wh)) {
      for (const value of values) numbers[at++] = value ?? NULL;
      wh[channel] = values.length;
    }
    return { ...reading, wh };
  });
  return Buffer.concat([Buffer.from(numbers.buffer), Buffer.from(JSON.stringify(outlines))]);
}

/** The bytes must start on a border of four bytes. */
export function unpack(bytes: Buffer): Reading[] {
  const numbers = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const outlines = JSON.parse(bytes.toString('utf8', 4 * (1 + (numbers[0] ?? 0)))) as Outline[];
  let at = 1;
  return outlines.map((outline) => {
    const wh: Reading['wh'] = {};
    for (const [channel, length] of channelsOf(outline.wh)) {
      const values: (number | null)[] = (wh[channel] = []);
      for (const end = at + length; at < end; at++) values.push(numbers[at] === NULL ? null : (numbers[at] ?? null));
    }
    return { ...outline, wh };
  });
}
