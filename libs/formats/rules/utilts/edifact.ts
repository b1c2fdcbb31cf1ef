/** Splits EDIFACT into segments. The UNA segment may name other separators than the usual ones. */
import { ValidationError } from '#basics';
import type { Text } from '#tables/rules';

const MAX_SEGMENT_LENGTH = 10_000;

export interface Segment {
  readonly number: number;
  /** Each element's components. The first is the tag. */
  readonly elements: readonly (readonly string[])[];
}

/** The segments of an EDIFACT interchange, a batch at a time. Line ends mean nothing in it. */
export async function* segmentsOf(text: Text): AsyncGenerator<Segment[]> {
  let marks: string | undefined;
  let [number, length, value, isReleased] = [1, 0, '', false];
  let components: string[] = [];
  let elements: string[][] = [];
  for await (const piece of text()) {
    const advice = marks === undefined ? /^\s*UNA(.{6})/.exec(piece) : null;
    const [component, element, , release, , terminator] = (marks ??= advice?.[1] ?? ":+.? '");
    const segments: Segment[] = [];
    for (const char of piece.slice(advice?.[0].length)) {
      if (char === '\r' || char === '\n' || (length === 0 && char.trim() === '')) continue;
      if (++length > MAX_SEGMENT_LENGTH) throw new ValidationError('limit-exceeded', `segment ${number}: has no end`);
      if (isReleased || (char !== release && char !== component && char !== element && char !== terminator)) {
        [value, isReleased] = [value + char, false];
      } else if (char === release) isReleased = true;
      else {
        components.push(value);
        value = '';
        if (char === component) continue;
        elements.push(components);
        components = [];
        if (char === element) continue;
        segments.push({ number: number++, elements });
        [elements, length] = [[], 0];
      }
    }
    yield segments;
  }
  if (length > 0)
    throw new ValidationError('unreadable', `segment ${number}: has no end, so the file may be cut short`);
}

export const at = (segment: Segment | undefined, element: number, component = 0): string =>
  segment?.elements[element]?.[component] ?? '';
export const is = (segment: Segment, tag: string, qualifier?: string): boolean =>
  at(segment, 0) === tag && (qualifier === undefined || at(segment, 1) === qualifier);
export const find = (segments: readonly Segment[], tag: string, qualifier?: string): Segment | undefined =>
  segments.find((segment) => is(segment, tag, qualifier));
/** Looks up a code from the file, which must not find a member of `Object.prototype`. */
export const coded = <T>(codes: Record<string, T>, code: string): T | undefined =>
  Object.hasOwn(codes, code) ? codes[code] : undefined;
