import { Conflict } from '#event-store';
import { contract, grid } from '../support/grid';

const COUNT = 700;

it('bills each once, with no gap in the numbers, when a run of several appends meets a conflict halfway', async () => {
  const one = await grid();
  const ids = Array.from({ length: COUNT }, (_, index) => `C${index}`);
  const terms = { from: '2025-01-31' };
  await one.contracts(...ids.map((id) => contract('gotene/16a', { ...terms, id, meteringPoint: id })));
  for (const id of ids) await one.steady('2025-01', '2025-01', { activeImport: 1 }, id);

  const append = one.store.log.append.bind(one.store.log);
  const spy = jest.spyOn(one.store.log, 'append');
  spy.mockImplementationOnce(append).mockRejectedValueOnce(new Conflict('ledger-gotene'));
  expect((await one.settle('2025-01')).issued).toBe(COUNT);
  expect(spy.mock.calls[0]![0].length).toBeLessThan(COUNT / 2);

  const documents = await one.documents();
  expect(documents.map(({ number }) => number)).toEqual(ids.map((_, index) => `GOTENE-${index + 1}`));
  expect(documents.map((document) => document.contract).sort()).toEqual(ids.toSorted());
  expect((await one.settle('2025-01')).issued).toBe(0);
}, 120_000);
