import { startElnota } from '#elnota';
import { chain, emptyStream } from '#event-store';
import { DocumentIssued, InvoicingModule, Settle } from '#invoicing';
import { clerk, contract, grid } from '../support/grid';
import { endLeases, meddled } from '../support/meddled';

/** A store with an invoice at each of two companies, as an older program might have got them wrong. */
async function billedOtherwise() {
  const source = await grid();
  await source.contracts(
    contract('gotene/16a'),
    contract('skara/n3', { id: 'D', meteringPoint: 'Q', subscribedKw: 100, reactiveMetered: false }),
  );
  for (const point of ['P', 'Q']) await source.steady('2025-01', '2025-01', { activeImport: 1 }, point);
  await source.settle('2025-01');

  const { events } = await source.store.log.follow('', 1000);
  const older = DocumentIssued.among(events).flatMap(({ event, data }) => {
    const lines = data.lines.map((line) => ({ ...line, amount: '1.00' }));
    return chain(emptyStream(event.stream), [DocumentIssued.draft({ ...data, lines, calculation: 0 })], event);
  });
  const g = await grid(undefined, [...events.filter((event) => !DocumentIssued.is(event)), ...older]);
  expect(await g.settle('2025-01')).toMatchObject({
    issued: 0,
    outdated: ['C', 'D'].map((id) => ({ contract: id, period: '2025-01' })),
  });
  return g;
}

it('reports what an older calculation billed otherwise, and rebills it only on command', async () => {
  const g = await billedOtherwise();
  expect(await g.settle('2025-01', { recalculate: true })).toMatchObject({ issued: 4, outdated: [] });
  expect((await g.documents()).at(-1)?.reason).toBe('The calculation was corrected in a newer version.');
});

it('skips no contract when an ordinary run goes by meanwhile', async () => {
  const g = await billedOtherwise();
  const other = await grid(g.path);
  const append = g.store.log.append.bind(g.store.log);
  // The other run comes between the two companies.
  jest.spyOn(g.store.log, 'append').mockImplementationOnce(async (events) => {
    await append(events);
    await endLeases(g.store);
    await other.settle('2025-01');
  });
  expect(await g.settle('2025-01', { recalculate: true })).toMatchObject({ issued: 4 });
});

it('writes nothing in a dry run', async () => {
  const g = await billedOtherwise();
  await g.store.readModels.catchUp();
  const write = jest.fn(({ whole }) => whole());
  const { commands } = await startElnota(meddled(g.store, write), [InvoicingModule]);
  const trial = await commands.execute(new Settle({ through: '2025-01', recalculate: true, dryRun: true }, clerk));
  expect([trial.issued, [...trial.previews!]]).toMatchObject([4, [{ contract: 'C' }, { contract: 'D' }]]);
  expect(write).not.toHaveBeenCalled();
});
