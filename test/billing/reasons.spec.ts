import { contract, january, served } from '../api/served';
import { scratchFile } from '../support/scratch';

const SETTLE = ['settle', '--through', '2025-01'];

async function billed() {
  const api = await served();
  const { json } = api.cli;
  await json('contracts', 'import', scratchFile('contracts.json', [contract('C')]));
  await json('readings', 'import', scratchFile('january.jsonl', january('C')));
  await json(...SETTLE);
  /** What the next correction tells the customer, in English and in Swedish. */
  async function told() {
    expect((await json(...SETTLE)).issued).toBe(2);
    const { reason, reasonSv } = (await json('invoices', 'list')).at(-1);
    return [reason, reasonSv];
  }
  return { ...api, json, told };
}

it('keeps every reason in the log, and off the documents', async () => {
  const { json, told } = await billed();
  const reasons: string[] = [];
  const act = (...words: string[]) => {
    reasons.push(`Internal note ${reasons.length}`);
    return json(...words, '--reason', reasons.at(-1)!);
  };

  await act('waive', 'C', '2025-01', 'fixed');
  expect(await told()).toEqual(['Fast avgift was waived.', 'Fast avgift har efterskänkts.']);
  const { line } = await act('lines', 'add', 'C', '2025-01', '--text', 'Besök', '--amount', '100', '--vat', '25');
  expect(await told()).toEqual(['Besök was added.', 'Besök har lagts till.']);

  await act('hold', 'C');
  await act('unwaive', 'C', '2025-01', 'fixed');
  await act('lines', 'remove', 'C', '2025-01', String(line));
  await act('readings', 'retract', '--point', 'C', '--from', '2025-01-15', '--through', '2025-01-15');
  await json('readings', 'import', scratchFile('estimated.jsonl', january('C', 110, { quality: 'estimated' })));
  await act('release', 'C');
  await json(...SETTLE);
  await act('approve', 'C', '2025-01');
  await told();

  expect(JSON.stringify(await json('invoices', 'list'))).not.toContain('Internal');
  const { timeline } = await json('replay', '--customer', 'K-1');
  expect(timeline.map(({ reason }: any) => reason)).toEqual(expect.arrayContaining(reasons));
  expect(await json('verify')).toMatchObject({ ok: true });
});

it("prints a waiver's text in place of its own account", async () => {
  const { json, ok, call, told } = await billed();
  await json('waive', 'C', '2025-01', 'fixed', '--reason', 'Goodwill', '--text', 'Vi bjuder på avgiften!');
  expect(await told()).toEqual(['Vi bjuder på avgiften!', 'Vi bjuder på avgiften!']);

  const waive = 'POST /v1/contracts/C/periods/2025-01/waive';
  const waiver = { code: 'subscription', reason: 'Goodwill' };
  expect(await call(waive, { ...waiver, text: 'x'.repeat(201) })).toMatchObject({ status: 400 });
  await ok(waive, { ...waiver, text: 'Abonnemanget utgår' });
  expect(await told()).toEqual(['Abonnemanget utgår.', 'Abonnemanget utgår.']);
});
