import { read } from '../../../test/support/reading-files';
import { readPayload } from './payload';

const NOW = Date.parse('2025-03-01T00:00:00Z');
const message = (point: string, list: string) =>
  `{"meteringPoint":"${point}","start":"2025-01-07T00:00:00+01:00","resolution":"PT5M","channels":{"activeImport":[${list}]}}`;

test("a record's values become whole Wh, rounded half up", async () => {
  expect(await readPayload(Buffer.from(message('P', '0, 1,0.5,12.345,1.0005,1.00049,0.9995')), NOW)).toMatchObject([
    { wh: { activeImport: [0, 1000, 500, 12_345, 1001, 1000, 1000] } },
  ]);
});

test.each([
  ['one message', Buffer.from(message('Å', '1,null,"2.5"'))],
  ['a message in Windows-1252', Buffer.from(message('Å', '1'), 'latin1')],
  ['two messages', Buffer.from(`${message('P', '1')}\n${message('Q', '2')}`)],
])('a record with %s is read as a file would be', async (_, bytes) => {
  expect(await readPayload(bytes, NOW)).toEqual((await read(bytes)).readings);
});
