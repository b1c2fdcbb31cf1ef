import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { branch, leaf, xmlText } from './xml';

test('empty elements and absent attributes are left out', () => {
  const children = [leaf('b', '1', { c: 'd', e: undefined }), leaf('f', ''), branch('g', [false, leaf('h', null)])];
  expect(xmlText(branch('a', children))).toBe('<?xml version="1.0" encoding="UTF-8"?>\n<a>\n  <b c="d">1</b>\n</a>\n');
});

test('what XML cannot hold becomes a space', () => {
  expect(xmlText(leaf('a', 'b\0c\uFFFFd\uD800e'))).toContain('<a>b c d e</a>');
});

test('another parser reads back any text, also one that looks like an entity', () => {
  const pieces = fc.constantFrom('&', ';', 'amp', 'T', '#65', '&lt;', '&nbsp;', '<', '>', ']]>', '"', "'", 'Å', '😀');
  fc.assert(
    fc.property(fc.string({ unit: pieces, minLength: 1 }), (text) => {
      const [parser, read] = [new SaxesParser(), [] as string[]];
      parser.on('text', (part) => read.push(part));
      parser.write(xmlText(leaf('a', text))).close();
      expect(read.join('').trim()).toBe(text);
    }),
    { seed: 1 },
  );
});
