import { codePage437, sieVoucher } from './sie';

test('Swedish letters take their places in code page 437', () => {
  expect([...codePage437('åäöÅÄÖéü')]).toEqual([0x86, 0x84, 0x94, 0x8f, 0x8e, 0x99, 0x82, 0x81]);
  expect([...codePage437('a\u030a')]).toEqual([0x86]);
});

test('a letter that the code page lacks loses its accent, or becomes a question mark', () => {
  expect(codePage437('Čašż 北😀').toString('latin1')).toBe('Casz ??');
});

test('a text cannot end its field or its line', () => {
  const voucher = sieVoucher({ date: '2025-02-03', text: 'a"\n#TRANS 1 {} 1\\', postings: [] });
  expect(voucher.toString()).toBe('#VER "" "" 20250203 "a\\" #TRANS 1 {} 1/"\r\n{\r\n}\r\n');
});
