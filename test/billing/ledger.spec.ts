import { startElnota } from '#elnota';
import { chain, emptyStream } from '#event-store';
import { AddManualLine, HoldLifted, RecoverDocuments, RecoveryModule } from '#invoicing';
import { clerk, contract, grid } from '../support/grid';

it('counts the documents that it recovers, also when nobody follows the progress', async () => {
  const [lost, restored] = [await grid(), await grid()];
  for (const g of [lost, restored]) {
    await g.contracts(contract('gotene/16a'));
    await g.steady('2025-01', '2025-02', { activeImport: 1 });
  }
  await lost.settle('2025-02');
  const { commands } = await startElnota(restored.store, [RecoveryModule]);
  expect(await commands.execute(new RecoverDocuments(await lost.documents(), clerk))).toEqual({
    recovered: 2,
    gaps: [],
  });
});

it.each([
  [{ version: 2 }, 'a HoldLifted event has version 2, which needs a newer Elnota'],
  [{ type: 'HoldForgotten' }, 'a HoldForgotten event needs a newer Elnota'],
])('does not guess at a ledger event with %j', async (newer, message) => {
  const { store } = await grid();
  const draft = { ...HoldLifted.draft({ contract: 'C', period: '2025-01' }), ...newer };
  await store.log.append(chain(emptyStream('ledger-gotene'), [draft], store.stamp(clerk)));
  await expect(store.readModels.catchUp()).rejects.toThrow(message);
});

it('stores and projects the largest manual lines that a period can have, to the öre', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a'));
  await g.steady('2025-01', '2025-01', { activeImport: 1 });
  const add = (description: string, amount: string | number) =>
    g.commands.execute(
      new AddManualLine(
        { contract: 'C', period: '2025-01', description, amount, vatPercent: 25, reason: 'Test' },
        clerk,
      ),
    );
  for (const amount of [4e59, '4e59', '1000000000000', Infinity, NaN])
    await expect(add('Rad', amount)).rejects.toThrow('amount');
  for (let line = 0; line < 50; line++) await add(`Rad ${line}`, '999999999999.99');
  await expect(add('En till', 1)).rejects.toThrow('at most 50');
  await g.settle('2025-01');
  // 49 999 999 999 999.50 beside the month's own 675.24.
  expect(await g.documents()).toMatchObject([{ net: '50000000000674.74', total: '62500000000843.43' }]);
});
