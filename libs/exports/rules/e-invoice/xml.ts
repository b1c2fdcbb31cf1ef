/** Just enough to write XML. An element without content is left out, as Peppol demands. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly content: string | readonly Element[];
}

export type Child = Element | false | null | undefined;

export function leaf(name: string, text: string | null | undefined, attributes: Element['attributes'] = {}): Child {
  return text ? { name, attributes, content: text } : undefined;
}

export function branch(name: string, children: readonly Child[], attributes: Element['attributes'] = {}): Child {
  const content = children.filter((child) => !!child);
  return content.length > 0 && { name, attributes, content };
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** What XML cannot hold at all becomes a space. */
function escaped(text: string): string {
  return text.replace(/[&<>"\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, (sign) => ENTITIES[sign] ?? ' ');
}

function written({ name, attributes, content }: Element, indent: string): string {
  const given = Object.entries(attributes).map(([key, value]) => (value ? ` ${key}="${escaped(value)}"` : ''));
  const inside =
    typeof content === 'string'
      ? escaped(content)
      : `\n${content.map((child) => written(child, `${indent}  `)).join('')}${indent}`;
  return `${indent}<${name}${given.join('')}>${inside}</${name}>\n`;
}

export function xmlText(root: Child): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root ? written(root, '') : ''}`;
}
