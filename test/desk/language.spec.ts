/** The page's words. A sentence that the service has reworded fails here, and not first before a clerk. */
import { join } from 'node:path';
import { unique } from '#basics';
import { commandLine } from '../support/command-line';
import { playScene } from '../support/desk-scene';

async function speaking(...languages: string[]) {
  Object.defineProperty(globalThis, 'navigator', { value: { languages }, configurable: true });
  let words: any;
  await jest.isolateModulesAsync(async () => {
    words = {
      ...(await import('../../apps/desk/language/format.js')),
      ...(await import('../../apps/desk/language/reword.js')),
    };
  });
  return words;
}

it.each([
  [['sv-SE', 'en'], '−1 234,50 kr', 'ons 10 dec 2025'],
  [['fi', 'sv-FI'], '−1 234,50 kr', 'ons 10 dec 2025'],
  [['en-GB', 'sv'], '−1 234.50 SEK', 'Wed 10 Dec 2025'],
  [['de'], '−1 234.50 SEK', 'Wed 10 Dec 2025'],
])('writes amounts and days for a browser with %j', async (languages, amount, day) => {
  const { kronor, longDay } = await speaking(...languages);
  expect([kronor('-1234.5').replace(/\s/g, ' '), longDay('2025-12-09T23:30Z')]).toEqual([amount, day]);
});

it('reads an amount as people type it, and guesses at none', async () => {
  const { typedNumber } = await speaking('sv');
  const read = (...typed: string[]) => typed.map((one) => typedNumber(one, 2));
  expect(read('-1500,50', '-1 500', '−1\u00a0500.5', ' 12 ', '+7')).toEqual([
    '-1500.50',
    '-1500',
    '-1500.5',
    '12',
    '7',
  ]);
  expect(unique(read('1,500', '1.500,50', '15 00', '1e3', '', '-'))).toEqual([undefined]);
});

it.each([
  [
    'activeImport lacks 1 416 hours, the first 2025-02-01 00:00',
    'uttag saknas för 1 416 timmar, den första 2025-02-01 00:00',
  ],
  [
    'an estimated hour decides power, overrun; 2025-02 is estimated as 0 throughout',
    'en beräknad eller rättad timme avgör Effektavgift, Överuttag; hela februari 2025 är beräknad till 0',
  ],
  ['Registered as Anna B. Exempel; Söner', 'Registrerad som Anna B. Exempel; Söner'],
  ['Added $1 for 2.5 h, -100.50 with 25 % VAT', 'Lade till $1 for 2.5 h, −100,50 med 25 % moms'],
  [
    'Amended: subscribedKw 400 → 600; through none → 2025-12-31',
    'Ändrat: abonnerad effekt 400 → 600; till och med inget → 2025-12-31',
  ],
])('says "%s" in Swedish', async (said, swedish) => {
  const { text } = (await speaking('sv')).reworded(said, { power: 'Effektavgift' });
  expect(text.replaceAll('\u00a0', ' ')).toBe(swedish);
});

it('leaves a sentence that it does not know in English, but for the names of fields', async () => {
  const said = (await speaking('en')).reworded('activeImport is odd');
  expect(said).toEqual({ text: 'consumption is odd', isKnown: false });
});

it('knows every sentence of the demo, and of a log with every kind of event', async () => {
  const [demo, old] = [commandLine(), commandLine()];
  await playScene(demo);
  await old.json('log', 'import', join(__dirname, '../old-log/log.jsonl'));
  const said: string[] = [];
  for (const { json } of [demo, old]) {
    const { held, warnings } = await json('settle', '--through', '2026-01', '--dry-run');
    said.push(...warnings, ...held.flatMap(({ reason, detail }: any) => (reason === 'disputed' ? [] : detail)));
    said.push(...(await json('notices', 'list')).map(({ text }: any) => text));
    const contracts: any[] = await json('contracts', 'list');
    for (const customer of unique(contracts.flatMap(({ from, customer: id }) => (from < '2099' ? id : [])))) {
      for (const { text, reason } of (await json('replay', '--customer', customer)).timeline)
        said.push(text, ...(/^Held: (?!disputed)/.test(text) ? [reason] : []));
    }
  }
  const { reworded } = await speaking('sv');
  expect(said.length).toBeGreaterThan(500);
  expect(unique(said).filter((text) => !reworded(text).isKnown)).toEqual([]);
});
