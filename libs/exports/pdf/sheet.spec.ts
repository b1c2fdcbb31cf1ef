/** A module that is loaded afresh has parsed no font yet, so its first PDF is made the plain way. */
async function freshWriter() {
  jest.resetModules();
  const { BODY, Sheet, textCell } = await import('./sheet.js');
  return (text: string) => {
    const sheet = new Sheet({ CreationDate: new Date(0) }, () => {});
    sheet.row([textCell(0, 500, [text, BODY])]);
    return sheet.finish(() => {});
  };
}

test('a font that is kept from an earlier document gives the same bytes as one that is parsed anew', async () => {
  const plain = await (await freshWriter())('Offert till Åsa, 5 µF, ﬀ');
  const write = await freshWriter();
  await write('Łukasz, 5 μF, ﬁ ﬀ');
  expect((await write('Offert till Åsa, 5 µF, ﬀ')).equals(plain)).toBe(true);
});
