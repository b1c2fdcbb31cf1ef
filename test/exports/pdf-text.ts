import { inflateSync } from 'node:zlib';

/** Each page's text in a PDF from pdfkit, through the maps that a reader uses to copy and to search. */
export function pagesOf(pdf: Buffer): string[] {
  const source = pdf.toString('latin1');
  const object = (id: string) => source.slice(source.indexOf(`\n${id} 0 obj`));
  const stream = (id: string) =>
    inflateSync(Buffer.from(/stream\n(.*?)\nendstream/s.exec(object(id))![1]!, 'latin1')).toString('latin1');
  const fonts = new Map(
    Array.from(source.matchAll(/\/(F\d+) (\d+) 0 R/g), ([, name, id]) => {
      const map = stream(/\/ToUnicode (\d+)/.exec(object(id!))![1]!);
      const entries = Array.from(map.matchAll(/\[(.*)\]/g), ([, range]) => range!.match(/<.*?>/g)!).flat();
      return [
        name,
        entries.map((hex) => String.fromCharCode(...(hex.match(/\w{4}/g) ?? []).map((h) => parseInt(h, 16)))),
      ];
    }),
  );
  return Array.from(source.matchAll(/\/Contents (\d+) 0 R/g), ([, id]) =>
    Array.from(stream(id!).matchAll(/BT\n(.*?)\nET/gs), ([, run]) => {
      const font = fonts.get(/\/(F\d+)/.exec(run!)![1])!;
      const glyphs = Array.from(run!.matchAll(/<(\w+)>/g), ([, hex]) => hex!.match(/.{4}/g)!).flat();
      return glyphs.map((glyph) => font[parseInt(glyph, 16)]).join('');
    })
      .join(' ')
      .replace(/\s+/g, ' '),
  );
}
