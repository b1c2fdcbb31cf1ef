import { ListContracts } from '#contracts';
import { contract, grid } from '../support/grid';

const n3 = (terms = {}) => contract('skara/n3', { subscribedKw: 500, ...terms });
const large = (terms = {}) =>
  contract('kraftringen/hv-over-1000', { subscribedKw: 1200, preliminaryWinterKw: 900, ...terms });
const change = (from: string, subscribedKw: number, agreement?: string) => ({ from, subscribedKw, agreement });

it.each([
  [contract('skara/n9'), 'tariff: there is no tariff "skara/n9"'],
  [n3({ from: '2024-12-31' }), 'from: 2024-12-31 is before the first day of skara/n3, 2025-01-01'],
  [contract('skara/n3'), 'subscribedKw: is missing'],
  [large({ preliminaryWinterKw: null }), 'preliminaryWinterKw: is missing'],
  [large({ subscribedKw: 1000 }), 'subscribedKw must be above 1 000'],
  [
    large({ changes: [change('2026-01-01', 900)] }),
    'subscribedKw must be above 1 000 on this tariff (kraftringen/hv-over-1000, from 2026-01-01)',
  ],
  [
    contract('gotene/prod-micro'),
    'tariff: gotene/prod-micro needs a consumption contract on P on its first day, 2025-01-01',
  ],
  [n3({ through: '2024-12-31' }), 'through: 2024-12-31 is before from'],
  [n3({ billing: 'bimonthly' }), 'billing: skara/n3 cannot be billed bimonthly'],
  [n3({ billFrom: '2025-03-15' }), 'billFrom: must be the first of a month, not "2025-03-15"'],
  [n3({ changes: [change('2025-03-02', 600)] }), 'changes[0].from: must be the first of a month'],
  [
    n3({ changes: [change('2025-03-01', 600), change('2025-09-01', 700)] }),
    'changes: a new subscribedKw on 2025-09-01 needs an agreement',
  ],
  [large({ changes: [change('2025-07-01', 1300)] }), 'changes: a new subscribedKw on 2025-07-01 needs an agreement'],
  [
    n3({ changes: [change('2025-03-01', 600), change('2025-03-01', 700, 'Agreed')] }),
    'changes: subscribedKw is given two values on 2025-03-01',
  ],
  [n3({ from: '2025-02-30' }), 'from: must be a day'],
  [n3({ subscribedKW: 1 }), 'subscribedKW: is not a known field'],
  [n3({ subscribedKw: '5,5' }), 'subscribedKw: must be a number'],
  [n3({ meteringPoint: 735999100000000000 }), 'meteringPoint: must be quoted'],
  [n3({ customer: { id: 'K', name: 'Exempel AB' } }), 'customer.business: is missing'],
  [
    contract('gotene/20a', { meteringPoint: 'Q', from: '2025-06-30' }),
    'from: on 2025-06-30 it overlaps sound, another consumption contract on Q',
  ],
])('refuses a file whole: %#', async (faulty, cause) => {
  const g = await grid();
  const sound = contract('gotene/16a', { id: 'sound', meteringPoint: 'Q', through: '2025-06-30' });
  await expect(g.contracts(sound, faulty)).rejects.toThrow(`item 2, contract "C": ${cause}`);
  expect((await g.store.log.follow('', 1000)).events.filter(({ stream }) => stream !== 'prices')).toEqual([]);
});

it('takes a change that was agreed, or that changes nothing', async () => {
  const g = await grid();
  const agreed = n3({
    changes: [change('2025-03-01', 600), change('2025-06-01', 600), change('2025-09-01', 700, 'Signed in August')],
  });
  expect(
    await g.contracts(agreed, large({ id: 'D', meteringPoint: 'Q', changes: [change('2026-01-01', 1300)] })),
  ).toMatchObject({ added: 2 });
});

it('leaves a contract alone that is as the file says, however its numbers are written', async () => {
  const g = await grid();
  await g.contracts(n3());
  expect(await g.contracts(n3({ subscribedKw: '500.0', cancelled: false }))).toEqual({
    added: 0,
    amended: 0,
    unchanged: 1,
    customers: 0,
  });
});

it('holds an amendment against what is stored', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a'), contract('gotene/prod-micro', { id: 'roof', from: '2025-05-01' }));
  await expect(g.contracts(contract('gotene/20a'))).rejects.toThrow('tariff: cannot be amended');
  await expect(g.contracts(contract('gotene/16a', { meteringPoint: 'Q' }))).rejects.toThrow(
    'meteringPoint: cannot be amended',
  );
  await expect(g.contracts(contract('gotene/16a', { through: '2025-03-31' }))).rejects.toThrow(
    'contract "roof": tariff: gotene/prod-micro needs',
  );
  expect(
    await g.contracts(contract('gotene/20a', { id: 'D' }), contract('gotene/16a', { cancelled: true })),
  ).toMatchObject({ added: 1, amended: 1 });
});

it('lets only one of two overlapping contracts in when they come at once', async () => {
  const g = await grid();
  const other = await grid(g.path);
  const results = await Promise.allSettled([g.contracts(n3()), other.contracts(n3({ id: 'D' }))]);
  expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

it("keeps a customer's details that a file leaves out, in the customer's stream alone", async () => {
  const g = await grid();
  const customer = { id: 'K', name: 'Exempel 100% Stål AB', business: true };
  await g.contracts(n3({ customer: { ...customer, reference: 'Drift', orgNumber: '556000-0001' } }));
  await g.contracts(n3({ customer: { ...customer, reference: null } }));
  const search = async (text: string) =>
    (await g.queries.execute(new ListContracts({ search: text }))).items.map((found) => found.customerDetails);
  expect(await search('0% STÅL')).toEqual([{ name: customer.name, orgNumber: '556000-0001' }]);
  expect(await search('0%x')).toEqual([]);
  const { events } = await g.store.log.follow('', 1000);
  expect(new Set(events.filter(({ data }) => data.includes('Stål')).map(({ stream }) => stream))).toEqual(
    new Set(['customer-K']),
  );
});
