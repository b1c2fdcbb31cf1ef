/** Ediel UTILTS: E66 has validated metered values, and E30 has them as they were collected. */
import { id, parse, placed, present, type Problem, quoted, ValidationError } from '#basics';
import type { Text } from '#tables/rules';
import { type ReadContext, type Interpretation, Notes } from '../reader';
import { assemble } from '../series/assemble';
import { SampleBuffer } from '../series/sample-buffer';
import { readTransaction } from './e66-transaction';
import { at, find, type Segment, segmentsOf } from './edifact';

/** A year of five-minute values, each with its sequence number, time and status. */
const MAX_SEGMENTS = 600_000;

const [ELECTRICITY, GAS] = ['23', '27'];

/** Why a segment shows that the file does not hold real metered values of electricity, if it does. */
function unwanted(segment: Segment): string | undefined {
  const [tag, first] = [at(segment, 0), at(segment, 1)];
  if (tag === 'UNB' && Number(at(segment, 11)) !== 0) return 'the interchange is marked as a test in UNB';
  if (tag === 'UNH' && at(segment, 2) !== 'UTILTS') return `the message is ${quoted(at(segment, 2))}, not UTILTS`;
  if (tag === 'BGM' && first !== 'E66' && first !== 'E30') return `the message is ${quoted(first)}, not E66 or E30`;
  if (tag === 'BGM' && at(segment, 3) === '1') return 'the message is a cancellation: use `readings retract`';
  if (tag === 'MKS' && first !== ELECTRICITY)
    return `the message is for ${first === GAS ? 'gas' : `the market ${quoted(first)}`}, not electricity (MKS+${ELECTRICITY})`;
  return undefined;
}

export async function readE66(text: Text, context: ReadContext): Promise<Interpretation> {
  const [samples, columns, leftOut] = [new SampleBuffer(context.scratch), new Notes(), new Notes()];
  /** The open message's segments before its first transaction, and the open transaction's. */
  let message: Segment[] | undefined;
  let transaction: Segment[] | undefined;
  let isEnveloped = false;
  const kinds = new Set<string>();
  const endTransaction = (segments: Segment[]): void => {
    const place = `segment ${segments[0]?.number ?? 0}`;
    const named = at(find(segments, 'LOC', '172'), 2) || context.flags.use('point');
    if (!named)
      throw new ValidationError(
        'missing',
        `${place}: the transaction names no metering point in LOC+172: give --point`,
        ['point'],
      );
    const point = parse(id, named, `${place}: LOC+172`);
    try {
      readTransaction(point, segments, present(message, 'the message'), { context, samples, columns, leftOut });
    } catch (error) {
      throw placed(error, `${place}, point ${point}`);
    }
  };
  for await (const segments of segmentsOf(text)) {
    for (const segment of segments) {
      const tag = at(segment, 0);
      const refusal = (code: Problem['code'], cause: string): Error =>
        new ValidationError(code, `segment ${segment.number}: ${cause}`);
      if (tag === 'UNB' || tag === 'UNZ') isEnveloped = tag === 'UNB';
      if (/^UN[BGHEZ]$/.test(tag) === Boolean(message)) throw refusal('unreadable', `${quoted(tag)} is out of place`);
      const cause = unwanted(segment);
      if (cause) throw refusal('unsupported', cause);
      if (tag === 'UNH') message = [];
      if (tag === 'BGM') kinds.add(at(segment, 1));
      if (transaction && (tag === 'IDE' || tag === 'UNT')) endTransaction(transaction);
      if (tag === 'IDE') transaction = [];
      if (tag === 'UNT') message = transaction = undefined;
      if (((transaction ?? message)?.push(segment) ?? 0) > (transaction ? MAX_SEGMENTS : 100))
        throw refusal('limit-exceeded', 'the transaction or header is too long');
    }
  }
  if (message || isEnveloped)
    throw new ValidationError('unreadable', `ends without ${message ? 'UNT' : 'UNZ'}, so it may be cut short`);
  await assemble(samples, context, { placeName: 'segment', leftOut });
  return {
    format: `Ediel UTILTS ${[...kinds].join(' and ')}`,
    columns: [...columns],
    clock: 'the offset in DTM+735',
    leftOut: [...leftOut],
  };
}
