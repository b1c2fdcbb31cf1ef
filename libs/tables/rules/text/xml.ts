import { SaxesParser } from 'saxes';
import { grouped, type Problem, ValidationError } from '#basics';
import type { Text } from './content';

const MAX_DEPTH = 50;
const MAX_TOKEN_LENGTH = 1 << 20;

/** Elements are named without their namespace prefix. */
interface XmlListener {
  open?(name: string, attributes: Record<string, string>, line: number): void;
  /** `text` is what has stood since the last tag. */
  close?(name: string, text: string): void;
}

/** Reads XML as a stream, and pauses after each piece. A DOCTYPE is refused, so no entity is ever defined or expanded. */
export async function* readXml(xml: Text, listener: XmlListener): AsyncGenerator<void> {
  const parser = new SaxesParser();
  const refuse = (code: Problem['code'], cause: string): never => {
    throw new ValidationError(code, `line ${parser.line}: ${cause}`);
  };
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let [depth, text, lastTagAt, isStarted] = [0, '', 0, false];
  parser.on('error', ({ message }) =>
    refuse('unreadable', `is not well-formed XML: ${message.replace(/^[\d: ]+/, '').slice(0, 200)}`),
  );
  parser.on('doctype', () => refuse('unsupported', 'has a DOCTYPE, which is not allowed'));
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) refuse('limit-exceeded', `is nested more than ${MAX_DEPTH} deep`);
    [text, lastTagAt] = ['', parser.position];
    listener.open?.(local(name), attributes, parser.line);
  });
  parser.on('closetag', ({ name }) => {
    listener.close?.(local(name), text);
    [depth, text, lastTagAt] = [depth - 1, '', parser.position];
  });
  for await (const piece of xml()) {
    parser.write(isStarted ? piece : piece.trimStart());
    isStarted = true;
    if (parser.position - lastTagAt > MAX_TOKEN_LENGTH)
      refuse('limit-exceeded', `has a tag or text of more than ${grouped(MAX_TOKEN_LENGTH)} characters`);
    yield;
  }
  parser.close();
}

export async function readWholeXml(xml: Text, listener: XmlListener): Promise<void> {
  const pieces = readXml(xml, listener);
  while (!(await pieces.next()).done);
}
