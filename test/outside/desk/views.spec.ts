/** What the desk shows, and how one finds it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { source as axe } from 'axe-core';
import { grouped } from '#basics';
import { HOSTILE, ODD_ID } from '../../support/desk-scene';
import { scratchPath } from '../../support/scratch';
import { atRest, deskForTests, serve, shows } from './browser';

const desk = deskForTests();
const { cli, open, go, button, link, rows, says, dialog, readout, documentsOf, act } = desk;

const STEEL = '735999100000000010';

async function search(text: string) {
  await desk.page.getByRole('searchbox').fill(text);
  await desk.page.keyboard.press('Enter');
  await shows(desk.page.locator('h1'), text);
}

it("keeps the deciding hour's readout under the mouse, with the value that was billed", async () => {
  const { page } = desk;
  const { credits } = (await documentsOf('C-1001')).find(({ kind }) => kind === 'credit-note');
  await open('documents?customer=K-1');
  await shows(rows('Documents'), new RegExp(`${credits}Invoice Credited`));
  await link(credits).click();
  await link('12 Feb 10:00').first().click();
  const [{ power }] = (await cli.json('invoices', 'show', credits)).lines.find(({ hours }: any) => hours).hours;
  const billed = `Billed as ${grouped(Number(power))} kW`;
  await shows(readout(), billed);
  await page.locator('.u-over').hover({ position: { x: 30, y: 100 } });
  await shows(page.locator('.readout.under'), '11 Feb 2025');
  await shows(readout(), 'Wed 12 Feb 2025 10:00–11:00');
  await shows(readout(), billed);
});

it('keeps the zoom, the page, a filter and a date through Back and a reload', async () => {
  const { page } = desk;
  await open(`point?id=${STEEL}`);
  const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
  const atDay = (day: number) => page.mouse.move(x + (width * day) / 365, y + 100, { steps: 3 });
  await atDay(40);
  await page.mouse.down();
  await atDay(45);
  await page.mouse.up();
  await shows(readout(), /Feb 2025 to .* Feb 2025/);
  await page.reload();
  await shows(readout(), /Feb 2025 to .* Feb 2025/);
  await page.goBack();
  await shows(readout(), 'Wed 1 Jan 2025 to Wed 31 Dec 2025');

  await search('många');
  await button('Next').click();
  await shows(rows('Contracts'), 'M-199');
  await atRest(page);
  await page.keyboard.press('Enter');
  await link('M-209').click();
  await page.goBack();
  await shows(rows('Contracts'), 'M-209');
  expect([await rows('Contracts').count(), await button('Next').isDisabled()]).toEqual([10, true]);
  await button('Previous').click();
  await shows(rows('Contracts'), 'M-150');

  await go('customer?id=K-1');
  await link(/^Credit note/).waitFor();
  await page.getByLabel('As known on').fill('2025-03-31');
  await says('on 2 documents');
  await button('Documents').click();
  await link(/^Invoice/)
    .first()
    .click();
  await page.goBack();
  await page.reload();
  await says('on 2 documents');
  expect(await page.locator('.day li').count()).toBe(2);
});

it('gives a way on from a bad address', async () => {
  await open();
  for (const [place, heading] of [
    ['month-end?period=2025-13', 'Month end'],
    [`point?id=${STEEL}&at=9999`, 'Exempel Stål AB'],
  ] as const) {
    await go(place);
    await link('Go on without it').click();
    await shows(desk.page.locator('h1'), heading);
  }
  await go('documents?page=NONE-1');
  await link('Start over').click();
  await rows('Documents').first().waitFor();
  await desk.page.goto(`${desk.url}/#/document?id=skara-3`);
  await shows(desk.page.getByRole('alert'), 'There is no document "skara-3"');
  await link('Search').click();
  await link(/^Invoice SKARA-3, /).waitFor();
});

it('finds by any number, by a meter and by words in any order', async () => {
  const { buyer, paymentReference, number } = (await documentsOf('C-1001'))[0];
  await open();
  for (const text of ['stal', 'stål exempel', buyer.orgNumber, '735 999 1000 0000 0010']) {
    await search(text);
    await atRest(desk.page);
    expect([text, await rows('Contracts').allTextContents()]).toEqual([text, [expect.stringContaining('C-1001')]]);
  }
  await search(paymentReference);
  await link(new RegExp(`^Invoice ${number}, Exempel Stål AB`)).waitFor();
  await search('m-977');
  await link('Meter M-977 at 735999100000000090').click();
  await shows(rows('Meters'), /M-977 Swap.*40.*2025-06-11 10:31/);
});

it('opens a point on its latest tenant, with only that tenant’s hours', async () => {
  await open('point?id=P-T');
  await shows(desk.page.locator('h1'), 'Nya Hyresgästen AB');
  // 17 days at 50 kW, and one hour that is 10 kW higher.
  await shows(rows('Monthly peaks'), /Mar20\s410.*20 Mar 10:00 60.0/);
  await shows(rows('Outages'), /A-1.*0 h 35 min/);
  await desk.page.getByRole('combobox', { name: 'Contract' }).selectOption('T-1');
  await shows(desk.page.locator('h1'), 'Förra Hyresgästen AB');
  await shows(rows('Monthly peaks'), /3 Mar 10:00 90.0/);
});

it('shows the subscription of the months in view, and advises from the present one at the latest prices', async () => {
  await open('point?id=P-S');
  await says(/Subscription400 kW, 600 kW from July 2025/);
  await button('Feb').click();
  await says(/Subscription400 kWFrom/);
  await button('Work out the advice').click();
  const { current, bestWholeKw } = await cli.json('advise', '--contract', 'S-1', '--latest-prices');
  await shows(rows('Advice'), `As it is, on 600 kW${grouped(current.total)}`);
  await shows(rows('Advice'), grouped(bestWholeKw.saving));
  await says('at the prices that hold from January 2026');
  expect(await desk.page.locator('.warning', { hasText: '600 kW:' }).count()).toBe(0);
  await desk.page.getByRole('figure').locator('canvas').waitFor();
});

it('downloads what can be made, whatever the ids hold', async () => {
  const { page } = desk;
  const download = async (format: string) => {
    const [file] = await Promise.all([page.waitForEvent('download'), button(`Download ${format}`).click()]);
    return readFileSync(await file.path(), 'latin1').slice(0, 5);
  };
  await open('document?id=SKARA-1');
  expect([await download('PDF'), await download('UBL')]).toEqual(['%PDF-', '<?xml']);
  await go(`document?id=${(await documentsOf('T-2'))[0].number}`);
  expect([await download('PDF'), await button('Download UBL').count()]).toEqual(['%PDF-', 0]);
  await shows(page.locator('.outcome'), 'Customer K%T lacks address');

  await go(`document?id=${(await documentsOf('S-1'))[0].number}`);
  await link('By statement').click();
  await link('SKARA-SF.1').click();
  await shows(page.locator('tfoot'), 'To pay');
  expect([await rows('Documents').count(), await download('PDF')]).toEqual([12, '%PDF-']);
});

it('lists the newest notices first, and all of them under "All notices"', async () => {
  const newest = (await cli.json('notices', 'list')).at(-1);
  await open();
  await shows(rows('Notices').first(), newest.period);
  await link('All notices').click();
  await desk.page.getByRole('button', { name: 'All', pressed: true }).waitFor();
});

it('lets a reader see a dry run and held lines, and do nothing', async () => {
  const { page } = desk;
  const response = await page.goto(`${desk.url}/#token=wrong`);
  expect(response!.headers()['content-security-policy']).toContain("default-src 'none'; script-src 'self';");
  await page.getByRole('alert').waitFor();
  await open('', desk.tokens.auditor);
  expect(page.url()).toBe(`${desk.url}/#/month-end`);
  expect(await button(/^(Run|Approve|Acknowledge)/).count()).toBe(0);
  for (const [opener, text] of [
    ['Dry run…', 'Held afterwards3'],
    ['Lines C-1007 2025-12', '7 752.00'],
  ] as const) {
    await button(opener).click();
    await shows(dialog(), text);
    expect(await dialog().getByRole('button').allTextContents()).toEqual(['Close']);
    await button('Close').click();
  }
  await button('Sign out').click();
  await page.getByLabel('Token').waitFor();
  expect(await page.evaluate('sessionStorage.token')).toBeFalsy();
});

it('shows a customer named <script> as that, whatever its ids hold', async () => {
  const { page } = desk;
  await open();
  await page.keyboard.type('/<script>\n');
  await link(HOSTILE).click();
  await shows(page.locator('h1'), HOSTILE);
  await link(ODD_ID).click();
  await says('There are no such readings');
  await act('Hold…', 'Hold', HOSTILE);
  await says(`On hold: ${HOSTILE}`);
  expect(await page.title()).toBe(`${HOSTILE} – Elnota`);
  expect(await page.locator('main :is(script, img)').count()).toBe(0);
});

it('has an empty, a loading and an error state', async () => {
  const { page } = desk;
  await open();
  await page.route('**/v1/contracts?*', (route) => says('Loading…').then(() => route.abort()), { times: 1 });
  await link('Contracts').click();
  await shows(page.getByRole('alert'), 'The service does not answer.');
  await button('Try again').click();
  await shows(rows('Contracts'), 'C-1001');

  const empty = await serve(scratchPath('new.db'));
  try {
    await page.goto(empty.url);
    await says('No invoice is held.');
    await link('Contracts').click();
    await says('There are no contracts yet.');
  } finally {
    await page.goto('about:blank');
    await empty.stop();
  }
});

/** Each view, with what is to be opened in it. */
const VIEWS: Record<string, [place: string, opener?: string]> = {
  'month-end': ['month-end?period=2025-12'],
  approve: ['month-end?period=2025-12', 'tr:has-text("C-1007") button:last-child'],
  'approve-several': ['month-end?period=2025-12', '.panel .buttons button'],
  run: ['month-end?period=2026-01', '.heading .primary'],
  suspects: ['readings', 'button[aria-expanded]'],
  gaps: ['readings?show=gaps', 'button[aria-expanded]'],
  meters: ['readings?show=meters', 'button[aria-expanded]'],
  place: ['readings?show=meters', 'td button:last-child'],
  contracts: ['contracts'],
  search: ['contracts?search=skara-3'],
  point: [`point?id=${STEEL}&at=2025-01-14T09:00Z&advice=yes`],
  bakery: ['point?id=735999100000000090'],
  'add-line': ['point?id=P-T', '.actions button'],
  customer: ['customer?id=K-1'],
  documents: ['documents?company=skara'],
  document: ['document?id=SKARA-3', 'tr:has(a) .opener'],
  statements: ['statements'],
  statement: ['statement?id=SKARA-SF.1'],
  notices: ['notices'],
  'bad-address': ['month-end?period=2025-13'],
};

/** With `ELNOTA_PICTURES=FOLDER`, a picture of each view is saved there. */
it.each([
  ['en-US', 1400],
  ['sv-SE', 768],
  ['sv-SE', 375],
])('has every view accessible and within the screen, in %s at %i px', async (locale, width) => {
  await desk.newTab(locale, width);
  const { page } = desk;
  const faultsOf = async (view: string) => {
    const folder = process.env.ELNOTA_PICTURES;
    if (folder)
      await page.screenshot({ path: join(folder, `${view}-${width}.png`), fullPage: !(await dialog().count()) });
    const { violations }: any = await page.evaluate(`${axe}; axe.run({ resultTypes: ['violations'] })`);
    const outOfSight: string[] = await page.evaluate(`[document.body, ...document.querySelectorAll('.actions button')]
      .filter((one) => one.getBoundingClientRect().left + one.scrollWidth > innerWidth).map((one) => one.nodeName)`);
    const jargon = (await page.locator('body').innerText()).match(/\b(re)?active(Im|Ex)port|\s--[a-z]+|`elnota/g);
    const broken = violations.map(({ id, nodes }: any) => `${id} at ${nodes[0].target}`);
    return [...broken, ...outOfSight, ...(jargon ?? [])].map((fault) => `${view}: ${fault}`);
  };
  await page.goto(desk.url);
  await page.locator('.sign-in').waitFor();
  const faults = await faultsOf('sign-in');
  await open();
  for (const [view, [place, opener]] of Object.entries(VIEWS)) {
    if (width < 768 && !['month-end', 'customer', 'point', 'document'].includes(view)) continue;
    await go(place);
    if (opener) await page.locator(opener).first().click();
    await atRest(page);
    faults.push(...(await faultsOf(view)));
  }
  expect(faults).toEqual([]);
});

it('speaks Swedish to a Swedish browser, with Swedish numbers and dates', async () => {
  await desk.newTab('sv-SE');
  await open('month-end?period=2025-12');
  await shows(desk.page.locator('h1'), 'Månadsavslut, december 2025');
  await shows(rows('Spärrade fakturor'), /C-1007.*Kräver attest En beräknad eller rättad timme avgör Effektavgift/);
  await button('Attestera C-1007 2025-12').click();
  await shows(rows('Rader'), '7 752,00');
  expect(await desk.page.locator('html').getAttribute('lang')).toBe('sv');
});
