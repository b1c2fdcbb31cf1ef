import { grouped, ValidationError } from '#basics';
import { readWholeXml, type Text } from '#tables/rules';
import type { ReadContext, Interpretation } from '../reader';
import { CimReader, LINE } from './cim';

/** One MeterReading is in memory at a time. This leaves room for a year of quarter hours in four channels. */
const MAX_ELEMENTS = 1_500_000;

type Element = Record<string, unknown[]> & { [LINE]?: number };

/** Builds each MeterReading in the shape that JSON has, so that one reader serves both. */
export async function readCimXml(xml: Text, context: ReadContext): Promise<Interpretation> {
  const reader = new CimReader(context, 'line');
  const open: { element: Element; hasChildren: boolean }[] = [];
  let header: Element | undefined;
  let count = 0;
  const append = (element: Element, name: string, child: unknown): void => {
    if (Object.hasOwn(element, name)) element[name]?.push(child);
    else if (name !== '__proto__') element[name] = [child];
  };
  await readWholeXml(xml, {
    open(_, { ref }, line) {
      if (++count > MAX_ELEMENTS) {
        const cause = `a MeterReading may have at most ${grouped(MAX_ELEMENTS)} elements`;
        throw new ValidationError('limit-exceeded', `line ${line}: ${cause}`);
      }
      open.push({ element: ref === undefined ? { [LINE]: line } : { ref: [ref] }, hasChildren: ref !== undefined });
    },
    close(name, text) {
      const [closed, parent] = [open.pop(), open.at(-1)];
      if (!closed) return;
      if (name === 'Header') header ??= closed.element;
      if (name === 'MeterReading' || !parent) {
        reader.add({ header, ...closed.element });
        count = 0;
      } else {
        append(parent.element, name, closed.hasChildren ? closed.element : text.trim());
        parent.hasChildren = true;
      }
    },
  });
  return reader.finish('IEC 61968-9 MeterReadings, XML');
}
