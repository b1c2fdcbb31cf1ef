/** XML elements as plain values. An element without content is left out, as Peppol demands. */
import { create } from 'xmlbuilder2';

type Builder = ReturnType<typeof create>;
export type Attributes = Readonly<Record<string, string | undefined>>;

/** Adds itself to its parent. */
export type Child = ((parent: Builder) => unknown) | false | undefined;

/**
 * xmlbuilder2 leaves alone whatever looks like an entity, so it would write the name `A&B;` as malformed XML. Ampersands
 * are therefore escaped here, and quotes too, as they always have been. What XML cannot hold becomes a space.
 */
function literal(text: string): string {
  const printable = text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');
  return printable.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
}

export function leaf(name: string, text: string | null | undefined, attributes?: Attributes): Child {
  return !!text && ((parent) => parent.ele(name, attributes).txt(literal(text)));
}

export function branch(name: string, children: readonly Child[], attributes?: Attributes): Child {
  const content = children.filter((child) => !!child);
  const add = (parent: Builder): void => {
    const element = parent.ele(name, attributes);
    for (const child of content) child(element);
  };
  return content.length > 0 && add;
}

export function xmlText(root: Child): string {
  const document = create({ encoding: 'UTF-8' });
  if (root) root(document);
  return `${document.end({ prettyPrint: true })}\n`;
}
