/** Each test plays a later Elnota, in which one type of event has been given an upcast. */
import { type Draft, emptyStream, type EventType, nextEvent, readStream } from '#event-store';
import { reachOf, ReadingsReceived, ReadingsRetracted, readingsStream } from '#metering';
import { EnergyTaxSet, ImportSpotPrices, SpotPricesImported, spotStream, TariffPublished } from '#tariffs';
import { shippedPrices } from '../../libs/tariffs/shipped';
import { update } from '../../libs/tariffs/update-tariffs';
import { commandLine } from '../support/command-line';
import { clerk, contract, grid } from '../support/grid';
import { scratchFile } from '../support/scratch';

afterEach(() => jest.restoreAllMocks());

/** Version 1 of the type is now taken to have had its data inside a list, from which the upcast lifts it. */
function withUpcast(type: EventType<any>) {
  jest.replaceProperty(type as any, 'upcasts', [([data]: unknown[]) => data]);
  jest.replaceProperty(type as any, 'version', 2);
}
const asOlder = (event: Draft): Draft => ({ type: event.type, version: 1, data: `[${event.data}]` });

it.each([ReadingsReceived, ReadingsRetracted])('reads the reach of an older $name through its upcast', (type) => {
  jest.replaceProperty(type as any, 'upcasts', [({ ends }: any) => ({ reason: '', reach: ends })]);
  jest.replaceProperty(type as any, 'version', 2);
  const reach = { activeImport: 60 };
  expect(reachOf({ type: type.name, version: 1, data: JSON.stringify({ ends: reach }) })).toEqual(reach);
  expect(reachOf({ type: type.name, version: 2, data: JSON.stringify({ reason: '', reach }) })).toEqual(reach);
  expect(() => reachOf({ type: type.name, version: 3, data: '{"reason":"","reach":{}}' })).toThrow('a newer Elnota');
});

it('lists the gaps after an older reading, and retracts it', async () => {
  const [source, older] = [await grid(), await grid()];
  const stream = readingsStream('P', '2025-01');
  await source.hours('2025-01-01T00', { activeImport: [1] });
  const [received] = await readStream(source.store.log, stream);
  withUpcast(ReadingsReceived);
  await older.store.log.append([nextEvent(emptyStream(stream), asOlder(received!), received!)]);

  const { json } = commandLine(older.path);
  await json('contracts', 'import', scratchFile('contracts.json', [contract('gotene/16a')]));
  const day = ['--point', 'P', '--from', '2025-01-01', '--through', '2025-01-01'];
  expect(await json('readings', 'gaps', ...day)).toMatchObject([{ hours: 23, energy: null }]);
  await json('readings', 'retract', ...day, '--reason', 'Wrong point');
  const [, retracted] = await readStream(older.store.log, stream);
  expect(ReadingsRetracted.read(retracted!).reach).toMatchObject({ activeImport: 60 });
});

it('does not publish shipped prices again because they are stored in an older version', () => {
  const shipped = shippedPrices();
  [TariffPublished, EnergyTaxSet].forEach(withUpcast);
  const current = shipped.map((draft) => ({ ...draft, version: 2 }));
  expect(update(shipped.map(asOlder), current)).toEqual({ drafts: [], result: [] });
});

it('sees no change in spot prices that are stored in an older version', async () => {
  const [source, older] = [await grid(), await grid()];
  const price = { startMs: Date.parse('2025-01-01T00:00+01:00'), minutes: 60 as const, microSek: 500_000 };
  const importing = new ImportSpotPrices('SE3', [price], clerk);
  await source.commands.execute(importing);
  const [imported] = await readStream(source.store.log, spotStream('SE3', '2025-01'));
  withUpcast(SpotPricesImported);
  await older.store.log.append([nextEvent(emptyStream(imported!.stream), asOlder(imported!), imported!)]);
  expect(await older.commands.execute(importing)).toMatchObject([{ changed: false }]);
});
