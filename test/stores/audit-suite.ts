import { readFileSync } from 'node:fs';
import { ArchiveModule, EraseCustomer } from '#archive';
import { openStore, startElnota } from '#elnota';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';
import { scratchPath } from '../support/scratch';

const LEAVER = { id: 'K-2', name: 'Exempel Flyttad AB', business: true };

/** Two customers with January's invoices, of which one is corrected. */
async function bill(store: string) {
  const company = await grid(store);
  const leaving = contract('gotene/eff04', {
    id: 'C-2',
    meteringPoint: 'P-2',
    customer: LEAVER,
    through: '2025-01-31',
  });
  await company.contracts(contract('gotene/eff04'), leaving);
  await company.contracts({ ...leaving, customer: { ...LEAVER, reference: 'Flyttad igen' } });
  for (const point of ['P', 'P-2'])
    await company.steady('2025-01', '2025-01', { activeImport: 100, reactiveImport: 10 }, point);
  await company.settle('2025-01');
  await company.hours('2025-01-14T10', { activeImport: [120] });
  await company.settle('2025-01');
  expect((await company.documents()).map(({ kind }) => kind)).toEqual(['invoice', 'invoice', 'credit-note', 'invoice']);
}

async function eraseLeaver(store: string) {
  const elnota = await startElnota(await openStore({ store, clock: () => Date.parse('2036-01-01') }), [ArchiveModule]);
  await elnota.commands.execute(new EraseCustomer(LEAVER.id, clerk)).finally(() => elnota.close());
}

/** All that the command line tells of a store, which must verify. */
async function portraitOf(store: string) {
  const { run, json } = commandLine(store);
  const archive = scratchPath('log.jsonl');
  await json('log', 'export', archive);
  const verified = await run('verify', '--json');
  expect(verified.status).toBe(0);
  const told = {
    log: readFileSync(archive, 'utf8'),
    verified: JSON.parse(verified.stdout),
    documents: await json('invoices', 'list'),
    replayed: await json('replay', '--customer', LEAVER.id),
  };
  return { archive, told };
}

/** The use cases that go below the read models, on a server's store. `newStore` gives all of its address in one URL. */
export function describeAudit(newStore: () => string) {
  describe('an audit', () => {
    it('finds no trace of an erased customer, also after a rebuild', async () => {
      const store = newStore();
      await bill(store);
      expect(JSON.stringify((await portraitOf(store)).told)).toContain('Flyttad');
      await eraseLeaver(store);
      const { told } = await portraitOf(store);
      expect(JSON.stringify(told)).not.toContain('Flyttad');
      await commandLine(store).json('rebuild');
      expect((await portraitOf(store)).told).toEqual(told);
    });

    it('finds the same in a log that has moved here from SQLite, and in a backup of that', async () => {
      const [source, store, backup] = [scratchPath('elnota.db'), newStore(), scratchPath('backup.db')];
      await bill(source);
      await eraseLeaver(source);
      const { archive, told } = await portraitOf(source);
      const { json } = commandLine(store);
      await json('log', 'import', archive);
      expect((await portraitOf(store)).told).toEqual(told);
      await json('backup', backup);
      expect((await portraitOf(backup)).told).toEqual(told);
      expect(await json('settle', '--through', '2025-01')).toMatchObject({ issued: 0 });
    });
  });
}
