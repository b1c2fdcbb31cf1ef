/** XML elements as plain values. An element without content is left out, as Peppol demands. */
import XmlBuilder from 'fast-xml-builder';

export type Attributes = Readonly<Record<string, string | undefined>>;

/** An element in the builder's form, which keeps the order of its children, or nothing. */
export type Child = object | false | undefined;

const builder = new XmlBuilder({ preserveOrder: true, format: true, ignoreAttributes: false, attributeNamePrefix: '' });

export function branch(name: string, children: readonly Child[], attributes: Attributes = {}): Child {
  const content = children.filter(Boolean);
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return content.length > 0 && { [name]: content, ':@': Object.fromEntries(given) };
}

/** A character that XML cannot hold becomes a space. */
export function leaf(name: string, text: string | null | undefined, attributes?: Attributes): Child {
  return !!text && branch(name, [{ '#text': text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ') }], attributes);
}

export function xmlText(root: Child): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build([root]).trimStart()}\n`;
}
