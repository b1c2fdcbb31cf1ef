import { ContractRegistered } from '#contracts/rules';
import { type LoggedEvent, referenceTo } from '#event-store/rules';
import { Facts, rankingOf } from '#metering/rules';
import { CONTRACT, delivered, READINGS, recomputedWith, streamOf } from '../../../../test/audit/example-invoice';
import type { TimelineEntry } from './entry';
import { History } from './history';
import { inputEntries } from './input-entries';
import { contractEntries } from './party-entries';
import { unbilledReadings } from './unbilled-readings';

const texts = (entries: TimelineEntry[]) => entries.map(({ text }) => text);

function known(events: LoggedEvent[]) {
  const facts = Facts.among(events);
  return { facts, ranking: rankingOf(facts, 'P', '2025-01') };
}

function historyOf(customer: string, ...changes: object[]) {
  const versions = [{}, ...changes].map((change) => ContractRegistered.draft({ ...CONTRACT, ...change }));
  return new History({ customer, own: [], register: streamOf('contracts', versions), ledger: [], issued: [] });
}

test('an invoice brings its tariff, what changed since the one before, its deciding hour and its energy', () => {
  const invoice = recomputedWith();
  const earlier = referenceTo(invoice.events.find(({ stream }) => stream.startsWith('readings'))!);
  expect(texts(inputEntries(invoice, 'fees', [earlier]))).toEqual([
    'Tariff x/t from 2025-01',
    'New measured values for 2025-01-01 10:00 (second)',
    '2025-01-01 10:00 was 500 kW, measured (second)',
    '2025-01 came to 2 800 kWh of activeImport',
  ]);
});

test('estimated energy has its unit, so that it does not read as a count of hours', () => {
  const readings = [delivered('first', 0, Array(23).fill(10)), delivered('guess', 23, [100], 'estimated')];
  const month = { contract: CONTRACT, month: '2025-01', tariff: undefined };
  expect(texts(unbilledReadings(historyOf('K'), month, known(streamOf('readings-2025-01-P', readings))))).toEqual([
    'New estimated values for 2025-01-01 23:00, 100 kWh of activeImport (guess)',
    '2025-01 has 330 kWh of activeImport in 24 of 24 hours, 100 kWh estimated, at most 100 kW at 2025-01-01 23:00',
  ]);
  expect(texts(inputEntries(recomputedWith(readings), 'fees', []))).toContain(
    '2025-01 came to 330 kWh of activeImport, 100 kWh estimated',
  );
});

test("readings outside the contract's days are not shown", () => {
  const events = streamOf('readings-2025-01-P', [READINGS[0]!, delivered('next day', 24, [999], 'estimated')]);
  expect(
    texts(unbilledReadings(historyOf('K'), { contract: CONTRACT, month: '2025-01', tariff: undefined }, known(events))),
  ).toEqual(['2025-01 has 2 400 kWh of activeImport in 24 of 24 hours, at most 100 kW at 2025-01-01 00:00']);
});

test("a contract that changes hands shows neither customer the other's terms", () => {
  const changes = [{ subscribedKw: '5' }, { customer: 'L', subscribedKw: '7' }];
  expect(texts(contractEntries(historyOf('K', ...changes)))).toEqual([
    'Registered: x/t at P from 2025-01-01 through 2025-01-01',
    'Amended: subscribedKw none → 5',
    'Moved to another customer',
  ]);
  expect(texts(contractEntries(historyOf('L', ...changes)))).toEqual([
    'Moved from another customer: x/t at P from 2025-01-01 through 2025-01-01, 7 kW',
  ]);
});
