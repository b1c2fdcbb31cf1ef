/** A run that is kept to its dry run, and an approval that is withdrawn. */
import { AddManualLine, Approve, ListHolds, WithdrawApproval } from '#invoicing';
import { clerk, consumer, contract, grid } from '../support/grid';

async function twoContracts() {
  const g = await grid();
  await g.contracts(
    contract('gotene/16a'),
    contract('skara/n3', { id: 'D', meteringPoint: 'Q', subscribedKw: 500, reactiveMetered: false }),
  );
  for (const point of ['P', 'Q']) await g.steady('2025-01', '2025-01', { activeImport: 1 }, point);
  const raise = (id: string, amount = '100') =>
    g.commands.execute(
      new AddManualLine(
        { contract: id, period: '2025-01', description: 'Besök', amount, vatPercent: '25', reason: 'x' },
        clerk,
      ),
    );
  return { ...g, raise };
}

it('issues what its dry run showed, and names it', async () => {
  const g = await twoContracts();
  const { plan, owed, previews } = await g.settle('2025-01', { dryRun: true, largest: 1 });
  expect(await g.settle('2025-01', { plan })).toMatchObject({
    numbers: ['GOTENE-1', 'SKARA-1'],
    issuedOn: '2027-06-01',
  });
  const [small, large] = await g.documents();
  expect(previews).toMatchObject([{ contract: 'D', change: large!.total }]);
  expect(Number(owed)).toBeCloseTo(Number(small!.total) + Number(large!.total));
});

it('issues nothing if an amount has changed since the dry run', async () => {
  const g = await twoContracts();
  const { plan } = await g.settle('2025-01', { dryRun: true });
  await g.raise('D');
  await expect(g.settle('2025-01', { plan })).rejects.toThrow('no longer issue what its dry run showed');
  expect(await g.documents()).toEqual([]);
});

it('leaves a contract that changes while the run is under way to the next', async () => {
  const g = await twoContracts();
  const { plan } = await g.settle('2025-01', { dryRun: true });
  const append = g.store.log.append.bind(g.store.log);
  jest.spyOn(g.store.log, 'append').mockImplementationOnce(async (...args) => {
    await g.raise('D');
    return append(...args);
  });
  const { numbers, warnings } = await g.settle('2025-01', { plan });
  expect([numbers, warnings.at(-1)]).toEqual([['GOTENE-1'], expect.stringContaining('1 of the contracts, such as D')]);
  expect((await g.settle('2025-01')).numbers).toEqual(['SKARA-1']);
});

it('withdraws an approval until a run has issued it', async () => {
  const g = await twoContracts();
  await g.contracts(contract('gotene/16a', consumer));
  await g.settle('2025-01');
  await g.raise('C');
  await g.settle('2025-01');
  const of = { contract: 'C', period: '2025-01' };
  const approve = () => g.commands.execute(new Approve([of], undefined, clerk));
  const withdraw = () => g.commands.execute(new WithdrawApproval({ ...of, reason: 'A mistake' }, clerk));
  const NONE = 'has no approval that is yet to be issued';
  await expect(withdraw()).rejects.toThrow(NONE);
  await approve();
  await withdraw();
  expect((await g.queries.execute(new ListHolds())).items).toMatchObject([{ ...of, reason: 'needs-approval' }]);
  expect(await g.settle('2025-01')).toMatchObject({ issued: 0, heldCount: 1 });

  for (const step of [approve, withdraw, approve]) await step();
  expect((await g.settle('2025-01')).issued).toBe(2);
  await expect(withdraw()).rejects.toThrow(NONE);
});
