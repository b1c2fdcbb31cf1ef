import { written } from '../../../test/tariffs/in-memory';
import { StagedContracts } from './staged-contracts';

async function staged(...values: object[]) {
  const file = new StagedContracts();
  await file.read(values.map((value, at) => ({ place: `item ${at + 1}`, path: [at], value })));
  return { entries: [...file.by('point')].flat(2), warnings: file.warnings };
}
const of = (id: string, details: object) =>
  written('gotene/16a', { id, customer: { id: 'K', name: 'A', business: true, ...details } });

it('stores the fields in the order of the first release, with their defaults', async () => {
  const [entry] = (
    await staged({ subscribedKw: 5, cancelled: null, ...written('skara/n3', { through: '2025-12-31' }) })
  ).entries;
  expect(JSON.stringify(entry!.contract)).toBe(
    '{"id":"C","meteringPoint":"P","tariff":"skara/n3","customer":"K","business":true,"vatLiable":true,' +
      '"from":"2025-01-01","through":"2025-12-31","billing":"monthly","subscribedKw":"5","energyTax":"standard",' +
      '"reactiveMetered":true,"cancelled":false,"changes":[]}',
  );
});

it.each([
  [of('C', {}), 'duplicate', [1, 'id']],
  [of('D', { name: 'B' }), 'inconsistent', [1, 'customer', 'name']],
  [{ ...of('D', {}), billFrom: '2025-02-02' }, 'invalid', [1, 'billFrom']],
])('refuses a second entry %j', (second, code, path) =>
  expect(staged(of('C', {}), second)).rejects.toMatchObject({ problems: [{ code, path }] }),
);

it('takes an organisation number to be the same with or without its hyphen', async () => {
  const { entries } = await staged(
    of('C', { orgNumber: '556000-0001' }),
    of('D', { orgNumber: '5560000001' }),
    of('E', {}),
  );
  expect(entries).toHaveLength(3);
});

it('warns once of a customer who is both a business and a consumer', async () => {
  expect((await staged(of('C', {}), of('D', {}))).warnings).toEqual([]);
  expect((await staged(of('C', {}), of('D', { business: false }), of('E', { business: false }))).warnings).toEqual([
    expect.stringContaining('"K" is a business in item 1, contract "C" but a consumer in item 2'),
  ]);
});

it('reads no further than to its twentieth problem', async () => {
  let read = 0;
  function* empty() {
    for (;;) yield { place: `item ${++read}`, value: {} };
  }
  await expect(new StagedContracts().read(empty())).rejects.toThrow('item 1: id: is missing');
  expect(read).toBe(4);
});
