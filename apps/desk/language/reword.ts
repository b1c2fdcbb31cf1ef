/**
 * The service writes its sentences in English, for operators, and the log keeps many of them for good. So the page
 * recognises each by its form, and says it again in a clerk's words and language.
 */
import { escapeRegExp } from 'es-toolkit/string/escapeRegExp';
import { monthName, numeral } from './format';
import { t } from './language';
import { CHANNEL_NAMES, FIELD_NAMES, HOLD_NAMES, lineName, nameOf, type Names } from './names';
import { SENTENCES } from './sentences';

const WORDS: Names = { ...CHANNEL_NAMES, ...FIELD_NAMES };
const PLACEHOLDER = /\{(\w+)\}/;

/** What each placeholder stands for, and how it is shown. A part that is undefined has not been recognised. */
const PARTS: Record<string, readonly [pattern: string, show: (part: string, lines: Names) => string | undefined]> = {
  n: ['-?\\d+(?: \\d{3})*(?:\\.\\d+)?', (part) => numeral(part.replaceAll(' ', ''))],
  month: ['\\d{4}-(?:0[1-9]|1[0-2])', monthName],
  time: ['\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d', (part) => part],
  unit: ['k(?:W|VAr)h?', (part) => part],
  channel: [Object.keys(CHANNEL_NAMES).join('|'), (part) => WORDS[part]],
  hold: [Object.keys(HOLD_NAMES).join('|'), (part) => (HOLD_NAMES as Names)[part]?.toLowerCase()],
  name: ['[a-z]+(?:[- ][a-z]+)?', nameOf],
  lines: ['[\\w-]+(?:, [\\w-]+)*', (part, lines) => part.replace(/[\w-]+/g, (code) => lineName(code, lines))],
  fields: [
    '.+?',
    (part) =>
      part.replace(/(?<=^|\s)[a-zA-Z]+(?=$|[\s,])/g, (word) => (Object.hasOwn(WORDS, word) && WORDS[word]) || word),
  ],
  said: ['.+', (part, lines) => recognised(part, lines)],
  text: ['.+?', (part) => part],
};

const FORMS = SENTENCES.map(([form, swedish, english]) => {
  const pieces = form.split(PLACEHOLDER);
  const pattern = pieces.map((piece, at) => (at % 2 ? `(${PARTS[piece]?.[0]})` : escapeRegExp(piece))).join('');
  const same = pieces.map((piece, at) => (at % 2 ? `$${(at + 1) / 2}` : piece)).join('');
  return {
    pattern: new RegExp(`^${pattern}$`, 's'),
    kinds: pieces.filter((_, at) => at % 2),
    wording: t(english ?? same, swedish),
  };
});

function recognisedAsOne(text: string, lines: Names): string | undefined {
  for (const { pattern, kinds, wording } of FORMS) {
    const found = pattern.exec(text);
    const parts = found && kinds.map((kind, at) => PARTS[kind]?.[1](found[at + 1] ?? '', lines));
    if (parts?.every((part) => part !== undefined))
      return wording.replace(/\$(\d)/g, (_, place: string) => parts[Number(place) - 1] ?? '');
  }
  return undefined;
}

/** A name or a reason may hold a full stop too, so a text is taken as several sentences only if each is recognised. */
function recognised(text: string, lines: Names): string | undefined {
  if (text.endsWith('.')) return recognised(text.slice(0, -1), lines)?.concat('.');
  // A stop counts only outside brackets, of which one pair may lie within another.
  const pieces = text.split(/([.;] )(?!(?:[^()]|\([^()]*\))*\))/);
  const each = pieces.map((piece, at) => (at % 2 ? piece : recognisedAsOne(piece, lines)));
  if (each.every((piece) => piece !== undefined)) return each.join('');
  return pieces.length > 1 ? recognisedAsOne(text, lines) : undefined;
}

/** `lines` are the names of the lines that it may mention. An unknown sentence stays in English. */
export function reworded(text: string, lines: Names = {}): { text: string; isKnown: boolean } {
  const known = recognised(text, lines);
  const plain = (): string => text.replace(/\b[a-z]+[A-Z][a-zA-Z]+\b/g, (word) => WORDS[word] ?? word);
  return { text: known ?? plain(), isKnown: known !== undefined };
}
