import { findingAt, Findings } from './finding';

test('an event is listed once for each fault, but a document once for each thing that is wrong with it', () => {
  const findings = new Findings();
  for (const fault of ['removed', 'document'] as const)
    for (const text of ['one', 'two']) findings.add(findingAt({ stream: 'a', revision: 0 }, fault, text));
  expect(findings.listed.map(({ fault, text }) => `${fault} ${text}`)).toEqual([
    'removed one',
    'document one',
    'document two',
  ]);
});

test('past a thousand, findings are only counted, but a broken seal is always listed', () => {
  const findings = new Findings();
  for (let revision = 0; revision < 1005; revision++) findings.add(findingAt({ stream: 'a', revision }, 'altered', ''));
  findings.add({ fault: 'seal', text: '' });
  expect([findings.count, findings.listed.length, findings.listed.at(-1)?.fault]).toEqual([1006, 1001, 'seal']);
});
