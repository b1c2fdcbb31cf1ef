import { judgeSettings } from './topic-settings';

it.each([
  [{}, []],
  [{ 'cleanup.policy': 'delete', 'retention.ms': '-1', 'retention.bytes': '-1' }, []],
  [{ 'retention.ms': '7776000000' }, []],
  [{ 'retention.ms': '604800000' }, ['T keeps its records for 7 days, where 90 are advised: raise retention.ms']],
  [{ 'retention.bytes': '1000' }, [expect.stringContaining('1000 bytes')]],
])('an invoice topic with %j gets the warnings %j', (settings, warnings) => {
  expect(judgeSettings('invoices', 'T', settings)).toEqual({ warnings });
});

it.each(['compact', 'compact,delete'])('%s is a fault where an invoice rests on the records', (policy) => {
  const judged = (['readings', 'invoices', 'rejected', 'notices'] as const).map((topic) => {
    const { fault, warnings } = judgeSettings(topic, 'T', { 'cleanup.policy': policy });
    return fault ? 'fault' : `${warnings.length} warning`;
  });
  expect(judged).toEqual(['fault', 'fault', '1 warning', '1 warning']);
});
