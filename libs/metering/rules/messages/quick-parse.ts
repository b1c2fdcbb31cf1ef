/**
 * A reading message's bytes as JSON, with its channels' digits read straight into whole Wh. `JSON.parse` would make a
 * double of each value only to have it turned back, which makes ingestion about a tenth slower.
 */
import { maxWh } from '../reading';

/** A channel's values, already in Wh and within every resolution's limit. */
export class InWh {
  constructor(readonly wh: readonly number[]) {}
}

const MAX_KWH = Math.floor(maxWh(5) / 1000) - 1;
/** With more, the digits could round otherwise than the double that they would be elsewhere. */
const MAX_DECIMALS = 9;
const WH_BY_DECIMAL = [0, 100, 10, 1];

const code = (sign: string): number => sign.charCodeAt(0);
const [OPEN, CLOSE, COMMA, POINT, SPACE, ZERO] = [code('['), code(']'), code(','), code('.'), code(' '), code('0')];

function digitAt(bytes: Buffer, at: number): number {
  const digit = (bytes[at] as number) - ZERO;
  return digit <= 9 ? digit : -1;
}

/** The list of plain numbers that starts after `at`, and where it ends. Nothing if it holds anything else. */
function listAfter(bytes: Buffer, at: number): { values: InWh; end: number } | undefined {
  for (const values: number[] = []; ;) {
    if (bytes[++at] === SPACE) at++;
    let kwh = digitAt(bytes, at++);
    if (kwh < 0) return undefined;
    for (let digit; kwh > 0 && kwh <= MAX_KWH && (digit = digitAt(bytes, at)) >= 0; at++) kwh = 10 * kwh + digit;
    if (kwh > MAX_KWH) return undefined;
    let wh = 1000 * kwh;
    if (bytes[at] === POINT) {
      const point = at++;
      for (let digit; (digit = digitAt(bytes, at)) >= 0; at++) {
        if (at - point <= 3) wh += digit * (WH_BY_DECIMAL[at - point] as number);
        else if (at - point === 4 && digit >= 5) wh++;
      }
      if (at === point + 1 || at > point + 1 + MAX_DECIMALS) return undefined;
    }
    values.push(wh);
    if (bytes[at] === CLOSE) return { values: new InWh(values), end: at + 1 };
    if (bytes[at] !== COMMA) return undefined;
  }
}

/**
 * Lifts each list out, leaves `[N]` in its place, and has `JSON.parse` read the rest. Gives nothing unless every list was
 * a channel's, which also shows that none lay within a string. `parse` is for the text that is left.
 */
export function quickParse(bytes: Buffer, parse: (text: string) => object | undefined): object | undefined {
  const lists: InWh[] = [];
  let outline = '';
  let at = 0;
  for (let open; (open = bytes.indexOf(OPEN, at)) >= 0;) {
    const list = listAfter(bytes, open);
    if (!list) return undefined;
    outline += `${bytes.toString('utf8', at, open)}[${lists.push(list.values) - 1}]`;
    at = list.end;
  }
  const json: { channels?: unknown } | undefined = parse(outline + bytes.toString('utf8', at));
  const channels = json?.channels as Record<string, unknown> | null | undefined;
  if (!channels || Array.isArray(channels)) return undefined;
  const names = Object.keys(channels);
  if (names.length !== lists.length || !names.every((name) => Array.isArray(channels[name]))) return undefined;
  for (const name of names) channels[name] = lists[(channels[name] as [number])[0]];
  return json;
}
