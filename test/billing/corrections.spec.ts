import { AddManualLine, RemoveManualLine, Unwaive, Waive } from '#invoicing';
import { RepriceTariffs, SetEnergyTax } from '#tariffs';
import { clerk, contract, grid } from '../support/grid';

const nd10 = (terms = {}) => contract('gotene/nd10', { subscribedKw: 1500, reactiveMetered: false, ...terms });

/** A year that has been billed, and a way to see what the next run adds. */
async function billedYear() {
  const g = await grid();
  await g.contracts(nd10());
  await g.steady('2025-01', '2025-12', { activeImport: 1000 });
  await g.hours('2025-02-12T10', { activeImport: [4481] });
  await g.settle('2025-12');
  async function rerun(through = '2025-12') {
    const before = (await g.documents()).length;
    await g.settle(through);
    return (await g.documents()).slice(before);
  }
  return { ...g, rerun };
}

it('corrects the periods that a reading reaches and no other, and says why', async () => {
  const g = await billedYear();
  const [, february] = await g.documents();
  await g.hours('2025-02-12T10', { activeImport: [1448.1] });
  const reason = '12 February 10:00 changed from 4 481 to 1 448.1 kW.';
  expect(await g.rerun('2025-11')).toMatchObject([
    { number: 'GOTENE-13', kind: 'credit-note', credits: 'GOTENE-2', total: `-${february?.total}`, reason },
    {
      number: 'GOTENE-14',
      kind: 'invoice',
      replaces: 'GOTENE-2',
      reasonSv: '12 februari 10:00 ändrades från 4 481 till 1 448,1 kW.',
    },
  ]);
  expect(await g.rerun()).toMatchObject([
    { credits: 'GOTENE-12', reason },
    { replaces: 'GOTENE-12', reason },
  ]);
  expect(await g.lines('2025-12')).not.toHaveProperty('overrun');
});

it('issues nothing when no amount changes, and leaves issued documents as they were', async () => {
  const g = await billedYear();
  const before = await g.documents();
  await g.hours('2025-03-12T10', { activeImport: [999, 1001] });
  await g.contracts(nd10({ customer: { id: 'K', name: 'Nytt Namn AB', business: true } }));
  expect(await g.rerun()).toEqual([]);
  expect(await g.documents()).toEqual(before);
});

it('names a new price and a new tax', async () => {
  const g = await billedYear();
  await g.commands.execute(
    new RepriceTariffs({ tariffs: ['gotene/nd10'], from: '2025-11', prices: { transfer: '0.09' } }, clerk),
  );
  await g.commands.execute(new SetEnergyTax({ from: '2025-12', standard: '40.5' }, clerk));
  const price = 'The price of Överföringsavgift changed from 0.08 to 0.09 kr/kWh, as of';
  expect((await g.rerun()).filter(({ replaces }) => replaces).map(({ reason }) => reason)).toEqual([
    `${price} November 2025.`,
    `${price} December 2025. The energy tax changed from 0.439 to 0.405 kr/kWh, as of December 2025.`,
  ]);
});

it('credits what follows a backdated move, and moves the year end to the last invoice', async () => {
  const g = await billedYear();
  await g.contracts(nd10({ through: '2025-10-15' }));
  const added = await g.rerun();
  expect(added.map(({ kind, period }) => `${kind} ${period}`)).toEqual([
    'credit-note 2025-10',
    'invoice 2025-10',
    'credit-note 2025-11',
    'credit-note 2025-12',
  ]);
  expect(added[3]?.reason).toBe("The contract's last day changed from none to 2025-10-15.");
  expect(await g.lines('2025-10')).toMatchObject({ overrun: '2313256.00' }); // 2 × 388 × 2 981
});

it('credits the wrong customer and bills the right one', async () => {
  const g = await billedYear();
  await g.contracts(nd10({ customer: { id: 'L', name: 'Rätt Kund AB', business: true } }));
  expect(await g.rerun('2025-01')).toMatchObject([
    { kind: 'credit-note', customer: 'K', buyer: { name: 'Exempel AB' } },
    {
      kind: 'invoice',
      customer: 'L',
      buyer: { name: 'Rätt Kund AB' },
      reason: 'The period had been billed to the wrong customer.',
    },
  ]);
});

it('credits all of a cancelled contract, and names those invoices if it is taken up again', async () => {
  const g = await billedYear();
  await g.contracts(nd10({ cancelled: true }));
  expect((await g.rerun()).map(({ kind }) => kind)).toEqual(Array(12).fill('credit-note'));
  await g.contracts(nd10());
  expect(await g.rerun('2025-01')).toMatchObject([
    { replaces: 'GOTENE-1', reason: 'The contract is no longer cancelled.' },
  ]);
});

it('follows a waiver there and back', async () => {
  const g = await billedYear();
  const waiver = { contract: 'C', period: '2025-12', code: 'overrun', reason: 'Agreed by phone' };
  await g.commands.execute(new Waive(waiver, clerk));
  expect((await g.rerun())[1]?.reason).toBe('Förhöjd effektavgift vid överuttag was waived.');
  await g.commands.execute(new Unwaive(waiver, clerk));
  expect((await g.rerun())[1]?.reason).toBe('Förhöjd effektavgift vid överuttag is no longer waived.');
  await expect(g.commands.execute(new Unwaive(waiver, clerk))).rejects.toThrow('is not waived');
});

it('bills a manual line at its own rate of VAT, once', async () => {
  const g = await billedYear();
  const [january] = await g.documents();
  const line = {
    contract: 'C',
    period: '2025-01',
    description: 'Avbrottsersättning',
    amount: -1500,
    vatPercent: 0,
    reason: 'Outage',
  };
  const added = await g.commands.execute(new AddManualLine(line, clerk));
  await expect(g.commands.execute(new AddManualLine(line, clerk))).rejects.toThrow('has that line already');
  expect((await g.rerun())[1]).toMatchObject({
    vat: january?.vat,
    vatRates: [{ percent: '25' }, { percent: '0', base: '-1500.00', vat: '0.00' }],
  });
  await g.commands.execute(new RemoveManualLine({ ...line, line: added.line }, clerk));
  expect((await g.rerun())[1]).toMatchObject({ total: january?.total, reason: 'Avbrottsersättning was removed.' });
});

it('keeps a manual line when its month comes to be billed with the next', async () => {
  const g = await grid();
  await g.contracts(contract('gotene/16a'));
  await g.steady('2025-01', '2025-02', { activeImport: 1 });
  const line = {
    contract: 'C',
    period: '2025-01',
    description: 'Avbrott',
    amount: -1500,
    vatPercent: 0,
    reason: 'Outage',
  };
  await g.commands.execute(new AddManualLine(line, clerk));
  await g.settle('2025-02');
  await g.contracts(contract('gotene/16a', { billing: 'bimonthly' }));
  await g.settle('2025-02');
  await g.hours('2025-02-12T10', { activeImport: [2] });
  expect((await g.settle('2025-02')).issued).toBe(2);
  expect(await g.lines('2025-02')).toMatchObject({ manual: '-1500.00' });
});
