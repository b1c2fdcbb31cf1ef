import { Replay, type TimelineEntry } from '#audit';
import { AddManualLine, Approve, HoldContract, RemoveManualLine, SetReviewLimit, Unwaive, Waive } from '#invoicing';
import { RetractReadings } from '#metering';
import { clerk, grid } from '../support/grid';
import { stored } from '../support/raw-sql';
import { auditOf, corrected, skara, withSql } from './stores';

const other = { id: 'L', name: 'Annat Exempel AB', business: true };

const told = (timeline: TimelineEntry[], ...kinds: string[]) =>
  timeline
    .filter(({ kind }) => kinds.includes(kind))
    .map(({ text, reason }) => [text.replace(/ \(test:\d+\)/, ''), ...(reason ? [reason] : [])].join(' | '));

test('gives the documents as they were issued, what led to them, and the running balance', async () => {
  const desk = await corrected();
  const replayed = await desk.json('replay', '--customer', 'K');
  expect(replayed.documents).toEqual(await desk.json('invoices', 'list'));
  const why = expect.stringContaining('12 February 10:00 changed from 4 481 to 1 448.1 kW');
  expect(replayed.timeline.filter(({ number }: TimelineEntry) => number)).toMatchObject([
    // 1 688.75 + 13 583.33 + 10 400 + 33 600 × 0.0582 + 40 800 × 0.0416 + 74 400 × 0.439, and VAT.
    { text: 'Invoice SKARA-1', amount: '77483.10', balance: '77483.10', actor: 'clerk' },
    { text: 'Invoice SKARA-2' },
    { text: 'Credit note SKARA-3 for SKARA-2', balance: '77483.10', reason: why },
    { text: 'Invoice SKARA-4, replacing SKARA-2', balance: replayed.balance, reason: why },
  ]);
  expect(told(replayed.timeline, 'readings')).toEqual([
    '2025-01-02 06:00 was 100 kW, measured',
    '2025-01 came to 74 400 kWh of activeImport',
    '2025-02-12 10:00 was 4 481 kW, measured',
    '2025-02 came to 71 581 kWh of activeImport',
    'New measured values for 2025-02-12 10:00',
    '2025-02-12 10:00 was 1 448.1 kW, measured',
    '2025-02 came to 68 548.1 kWh of activeImport',
  ]);
  expect((await desk.run('replay', '--customer', 'K')).stdout).toContain('4 documents from their inputs: all agree');
});

test('--as-of leaves out all that was recorded later', async () => {
  const desk = await corrected();
  await desk.contracts(skara({ subscribedKw: 900, customer: { id: 'K', name: 'Nytt Exempel AB', business: true } }));
  const then = await desk.json('replay', '--customer', 'K', '--as-of', '2025-03-02T10:00:00+01:00');
  expect(then).toMatchObject({
    details: { name: 'Exempel AB' },
    contracts: [{ subscribedKw: '1000' }],
    documents: [{ number: 'SKARA-1' }, { number: 'SKARA-2' }],
  });
  expect(JSON.stringify(then)).not.toMatch(/1 448|Nytt/);
  expect(told((await desk.json('replay', '--customer', 'K')).timeline, 'customer', 'contract').slice(2)).toEqual([
    'New name for Nytt Exempel AB',
    'Amended: subscribedKw 1000 → 900',
  ]);
  const before = await desk.json('replay', '--customer', 'K', '--as-of', '2020-01-01T00:00Z');
  expect(before).toMatchObject({ details: null, timeline: [], documents: [], balance: '0.00' });
});

test("shows the desk's acts, with who and why", async () => {
  const desk = await corrected();
  const [anna, about] = [{ actor: 'anna' }, { contract: 'C', period: '2025-02' }];
  const act = (command: Parameters<typeof desk.commands.execute>[0]) => desk.commands.execute(command);
  await act(new SetReviewLimit({ company: 'gotene', percent: 5, reason: 'Not theirs' }, anna));
  await act(new SetReviewLimit({ company: 'skara', percent: 10, reason: 'New meters' }, anna));
  await act(new HoldContract({ contract: 'C', held: true, reason: 'Disputed' }, anna));
  await act(new Waive({ ...about, code: 'fixed', reason: 'Goodwill' }, anna));
  await act(new Unwaive({ ...about, code: 'fixed', reason: 'A slip' }, anna));
  const line = { ...about, description: 'Avbrott', amount: -1500, vatPercent: 0, reason: 'An outage' };
  const added = await desk.commands.execute(new AddManualLine(line, anna));
  await act(new HoldContract({ contract: 'C', held: false, reason: 'Agreed' }, anna));
  await desk.settle('2025-02');
  await act(new Approve([about], 'Looked at', anna));
  await act(new RemoveManualLine({ ...about, line: added.line, reason: 'Paid apart' }, anna));
  const { timeline } = await desk.json('replay', '--customer', 'K');
  const annas = timeline.filter(({ actor }: TimelineEntry) => actor === 'anna');
  expect(told(annas, 'review-limit', 'hold', 'release', 'waiver', 'manual-line', 'approval')).toEqual([
    expect.stringMatching(/^Skara.* set its review limit to 10 % \| New meters$/),
    'All invoices held | Disputed',
    'Waived fixed | Goodwill',
    'Withdrew the waiver of fixed | A slip',
    'Added Avbrott, -1 500.00 with 0 % VAT | An outage',
    'Invoices released | Agreed',
    'Approved | Looked at',
    'Removed Avbrott | Paid apart',
  ]);
  expect(told(timeline, 'hold')).toContainEqual(expect.stringMatching(/^Held: needs-approval \| .* departs by/));
});

test('shows a retraction that led to a correction', async () => {
  const desk = await corrected();
  const [{ delivery }] = (await desk.json('explain', 'SKARA-4', 'overrun')).lines[0].hours[0].messages;
  const request = { point: 'P', from: '2025-02-12', through: '2025-02-12', delivery, reason: 'Wrong point' };
  await desk.commands.execute(new RetractReadings(request, clerk));
  await desk.settle('2025-02');
  const { timeline } = await desk.json('replay', '--customer', 'K');
  expect(told(timeline, 'readings')).toContain('Values of 2025-02 retracted | Wrong point');
});

test("a contract that changed hands shows neither customer the other's affairs", async () => {
  const desk = await corrected();
  await desk.commands.execute(
    new Waive({ contract: 'C', period: '2025-01', code: 'fixed', reason: 'K is ill' }, clerk),
  );
  desk.time.now = '2025-04-02T09:00:00Z';
  await desk.contracts(skara({ customer: other, subscribedKw: 1234 }));
  desk.time.now = '2025-04-03T09:00:00Z';
  await desk.steady('2025-03', '2025-03', { activeImport: 777 });
  await desk.commands.execute(
    new Waive({ contract: 'C', period: '2025-03', code: 'fixed', reason: 'L haggled' }, clerk),
  );
  await desk.settle('2025-03');

  const [first, second] = [await desk.json('replay', '--customer', 'K'), await desk.json('replay', '--customer', 'L')];
  expect(first).toMatchObject({ balance: '0.00', contracts: [], agrees: true });
  expect(told(first.timeline, 'contract').at(-1)).toBe('Moved to another customer');
  expect(JSON.stringify(first)).not.toMatch(/Annat|"L"|haggled|777 kW|1 ?234 kW|2025-03 came/);
  expect(second.documents.map(({ period }: { period: string }) => period)).toEqual(['2025-01', '2025-02', '2025-03']);
  expect(told(second.timeline, 'waiver')).toEqual(['Waived fixed', 'Waived fixed | L haggled']);
  expect(JSON.stringify(second)).not.toMatch(/"Exempel AB|"K"|K is ill|4 481/);
});

test('after a backdated move, a month shows only its own hours', async () => {
  const desk = await corrected();
  await desk.contracts(skara({ through: '2025-02-14' }), skara({ id: 'D', from: '2025-02-15', customer: other }));
  await desk.hours('2025-02-20T10', { activeImport: [2222] });
  await desk.settle('2025-02');
  expect(JSON.stringify(await desk.json('replay', '--customer', 'K'))).not.toMatch(/2 222|2025-02-20/);
  expect(JSON.stringify(await desk.json('replay', '--customer', 'L'))).not.toMatch(/1 448|2025-02-12/);
});

test('takes no figure from a read model, and says when the events give another', async () => {
  const desk = await corrected();
  const before = await desk.json('replay', '--customer', 'K');
  withSql(
    `${desk.path}-models`,
    ['determinants', 'hours', 'ledger_states', 'customers', 'contracts']
      .map((name) => `DELETE FROM ${stored(name)};`)
      .join(''),
  );
  expect(await desk.json('replay', '--customer', 'K')).toEqual(before);
  withSql(desk.path, "UPDATE events SET data = replace(data, '1448100', '1448200')");
  const { status, stdout } = await desk.run('replay', '--customer', 'K');
  expect(status).toBe(3);
  expect(stdout).toContain('SKARA-4 differs: high-load-power of 2025-02 is 150 602.40, and its inputs give 150 612.80');
});

test('reads as many events however many other customers there are', async () => {
  const eventsRead = async (others: number) => {
    const desk = await grid();
    const points = ['P', ...Array.from({ length: others }, (_, index) => `Q${index}`)];
    await desk.contracts(...points.map((id) => skara({ id, meteringPoint: id, customer: { ...other, id } })));
    for (const point of points) await desk.steady('2025-01', '2025-01', { activeImport: 100 }, point);
    await desk.settle('2025-01');
    const read = jest.spyOn(desk.store.log, 'read');
    await (await auditOf(desk.store)).queries.execute(new Replay('P'));
    return (await Promise.all(read.mock.results.map(({ value }) => value))).flat().length;
  };
  expect(await eventsRead(20)).toBe(await eventsRead(0));
});

test('refuses an unknown customer, and a time without an offset', async () => {
  const { run } = await corrected();
  expect(await run('replay', '--customer', 'X')).toMatchObject({
    status: 2,
    stderr: 'Refused: there is no customer "X"\n',
  });
  expect(await run('replay', '--customer', 'K', '--as-of', '2025-03-02 10:00')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must be a time with its offset'),
  });
});
