import fc from 'fast-check';
import { longJson } from './long-json';

async function whole(answer: object, spaces: number) {
  let text = '';
  for await (const piece of longJson(answer, spaces)) text += piece;
  return text;
}

it('writes what JSON.stringify would', () =>
  fc.assert(
    fc.asyncProperty(
      fc.dictionary(fc.string(), fc.option(fc.jsonValue(), { nil: undefined })),
      fc.nat(2),
      async (answer, spaces) => expect(await whole(answer, spaces)).toBe(JSON.stringify(answer, null, spaces)),
    ),
    { seed: 1 },
  ));

it('works out no more of a list than is read', async () => {
  let made = 0;
  function* endless() {
    for (;;) yield `${made++}`.padEnd(1000);
  }
  for await (const piece of longJson({ items: endless() })) if (piece) break;
  expect(made).toBeLessThan(100);
});
