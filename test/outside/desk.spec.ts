import { readFileSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { grouped } from '#basics';
import { commandLine } from '../support/command-line';
import { scratchFile, scratchPath } from '../support/scratch';
import { atRest, byKeyboard, launch, serve, shows } from './desk-browser';

jest.setTimeout(300_000);

const HOSTILE = '<script>alert(1)</script><img src=x onerror=alert(2)>';
const ODD_ID = '<b>/?#&%';

const cli = commandLine();
const tokens = { clerk: '', auditor: '' };
let service: Awaited<ReturnType<typeof serve>>;
let browser: Browser;
let page: Page;
/** All that the page must never do. */
let faults: string[];

const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
const link = (name: string | RegExp) => page.getByRole('link', { name, exact: true });
const rows = (table: string) => page.getByRole('table', { name: table, exact: true }).locator('tbody tr');
const says = (text: string | RegExp) => shows(page.locator('main, dialog, .outcome'), text);
const readout = () => page.getByRole('status', { name: 'Readout' });
const documentsOf = (contract: string): Promise<any[]> => cli.json('invoices', 'list', '--contract', contract);

async function open(place = '', token = tokens.clerk) {
  await page.goto('about:blank');
  await page.goto(`${service.url}/#token=${token}`);
  await atRest(page);
  if (!place) return;
  await page.goto(`${service.url}/#/${place}`);
  // A view keeps its old figures while it loads new ones, so without a reload a test could act on the wrong month.
  await page.reload();
}

async function act(opener: string, verb: string | RegExp, reason?: string) {
  await button(opener).click();
  if (reason) await page.getByRole('dialog').getByLabel('Reason').fill(reason);
  await page.getByRole('dialog').getByRole('button', { name: verb }).click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}

beforeAll(async () => {
  await cli.json('demo', '--store', cli.store);
  // They begin after the demo's year, so they have no part in its month end.
  const contract = (id: string, name: string) => {
    return { id, meteringPoint: id, tariff: 'gotene/16a', from: '2026-01-01', customer: { id, name, business: true } };
  };
  const many = Array.from({ length: 110 }, (_, index) => contract(`M-${100 + index}`, 'Exempel Många AB'));
  await cli.json('contracts', 'import', scratchFile('contracts.json', [contract(ODD_ID, HOSTILE), ...many]));
  tokens.clerk = (await cli.json('tokens', 'create', 'kim', '--role', 'operate')).secret;
  tokens.auditor = (await cli.json('tokens', 'create', 'auditor', '--role', 'read')).secret;
  service = await serve(cli.store);
  browser = await launch();
});

afterAll(() => Promise.all([browser?.close(), service?.stop()]));

beforeEach(async () => {
  // Far from Sweden, so that a time on the browser's own clock would show.
  page = await browser.newPage({ viewport: { width: 1400, height: 900 }, timezoneId: 'America/Los_Angeles' });
  page.setDefaultTimeout(60_000);
  faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => (faults.push('a script opened a dialog'), dialog.dismiss()));
  page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  page.on('request', (request) => request.url().includes(`${service.url}/`) || faults.push(request.url()));
});

afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

it('takes a held invoice to an issued one, and a line of it to its peak hour, by keyboard alone', async () => {
  await page.goto(service.url);
  await page.getByLabel('Token').waitFor();
  await page.keyboard.type(`${tokens.clerk}\n`);
  await shows(rows('Held invoices'), /C-1007.*Needs approval.*An estimated hour decides power/);
  const [{ owed }] = (await cli.json('settle', '--through', '2025-12', '--contract', 'C-1007', '--dry-run')).held;

  await byKeyboard(button('Approve C-1007 2025-12'));
  // 136 kW at 57 SEK
  await shows(rows('Lines'), '7 752.00');
  await page.keyboard.type('The meter was changed that hour\n');
  await says('1 invoice approved');
  expect(await documentsOf('C-1007')).toHaveLength(11);

  await byKeyboard(button('Run settlement…'));
  await shows(rows('What would be issued'), grouped(owed));
  await byKeyboard(button('Issue 1 document'));
  await says('1 document issued, 2 held.');
  const invoice = (await documentsOf('C-1007')).at(-1);
  expect(invoice).toMatchObject({ period: '2025-12', total: owed });
  const { timeline } = await cli.json('replay', '--customer', 'K-7');
  expect(timeline).toContainEqual(
    expect.objectContaining({ kind: 'approval', actor: 'kim', reason: 'The meter was changed that hour' }),
  );

  await byKeyboard(link('Götene Elförening'));
  await byKeyboard(link(invoice.number));
  await byKeyboard(button(invoice.lines.find(({ code }: any) => code === 'power').description));
  await says('34 + 34 + 34 + 34 = 136 kW');
  await byKeyboard(link('10 Dec 09:00'));
  await shows(readout(), /Wed 10 Dec 2025 09:00–10:00: 136 kW.*quarter from 09:00: 136 kW.*Estimated/);
  await shows(readout(), `7 752.00 on ${invoice.number}`);

  await byKeyboard(page.getByRole('application'), 'ArrowLeft');
  await shows(readout(), /08:00–09:00.*quarter from 08:45/);
  await page.keyboard.press('0');
  await shows(readout(), 'Wed 1 Jan 2025 to Wed 31 Dec 2025');
});

it('estimates a gap, and corrects an invoice by a waiver and a line of its own', async () => {
  await open();
  await act('Estimate C-1006 2025-12', 'Store the estimates');
  await says('1 gap filled');

  const january = (await documentsOf('C-1001'))[0];
  const overrun = january.lines.find(({ code }: any) => code === 'overrun');
  await open(`document?id=${january.number}`);
  await button(overrun.description).click();
  await act('Waive this line', 'Waive', 'Our own switching caused it');
  await link('C-1001').click();
  await button('Add line 2025-01').click();
  await page.getByLabel('Text on the invoice').fill('Avbrottsersättning');
  await page.getByLabel('SEK without VAT, with a minus').fill('-1200');
  await page.getByRole('combobox', { name: 'VAT' }).selectOption('0');
  await page.getByLabel('Reason').fill('Outage');
  await button('Add').click();
  await shows(rows('Invoices'), /overrun is waived.*Avbrottsersättning, −1\s200.00/);

  await open();
  await act('Run settlement…', /^Issue \d documents/);
  expect((await documentsOf('C-1006')).at(-1)).toMatchObject({ period: '2025-12' });
  await open(`document?id=${january.number}`);
  await says('It no longer stands');
  await shows(rows('Correction'), `−${grouped(overrun.amount)}`);
  await shows(rows('Correction'), /Avbrottsersättning.*−1\s200.00/);
});

it('approves several at once, refuses an amount that has changed, and releases a dispute', async () => {
  // Each raises what a consumer owes, so each waits for approval.
  const raise = (period: string, text = 'Besök') =>
    cli.json(
      'lines',
      'add',
      'C-1008',
      period,
      '--text',
      text,
      '--amount',
      '100',
      '--vat',
      '25',
      '--reason',
      'Asked for',
    );
  const settle = () => cli.json('settle', '--through', '2025-06', '--contract', 'C-1008');
  for (const period of ['2025-02', '2025-04', '2025-06']) await raise(period);
  await settle();
  await open('month-end?period=2025-06');
  await button('Approve several…').click();
  await page.getByLabel('C-1008 for June 2025').uncheck();
  await button('Approve those ticked').click();
  await says('2 invoices approved');
  await atRest(page);
  expect(await rows('Held invoices').count()).toBe(1);

  // No run sees these two lines. The first comes after the list was loaded, and the second while the dialog is open.
  const offer = async () => {
    const [{ owed }] = await cli.json('invoices', 'held', '--contract', 'C-1008');
    return button(new RegExp(`^Approve ${grouped(owed).replaceAll(' ', '\\s')} SEK`));
  };
  await raise('2025-06', 'Återbesök');
  await button('Approve C-1008 2025-06').click();
  const first = await offer();
  await first.waitFor();
  await raise('2025-06', 'Mätarbyte');
  await first.click();
  await shows(page.getByRole('alert'), 'look at it again');
  await (await offer()).waitFor();
  await page.keyboard.press('Escape');

  await button('Waive C-1008 2025-06').click();
  await page.getByRole('combobox', { name: 'Line' }).selectOption('fixed');
  await page.getByLabel('Reason').fill('Goodwill');
  await page.getByLabel('Text for the customer').fill('Den fasta avgiften utgår');
  await button('Waive').click();
  await says('The next run leaves fixed out');

  await cli.json('hold', 'C-1008', '--reason', 'The customer has called');
  await settle();
  await open('month-end?period=2025-06');
  await act('Release C-1008 2025-06', 'Release', 'Agreed');
  expect((await settle()).held).toEqual([]);
  expect((await documentsOf('C-1008')).at(-1).reasonSv).toContain('Den fasta avgiften utgår.');
});

it('zooms by dragging, and draws the advice', async () => {
  await open('point?id=735999100000000010');
  await shows(readout(), 'Wed 1 Jan 2025 to Wed 31 Dec 2025');
  const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
  const atDay = (day: number) => page.mouse.move(x + (width * day) / 365, y + 100, { steps: 3 });
  await atDay(40);
  await page.mouse.down();
  await atDay(45);
  await page.mouse.up();
  await shows(readout(), /Feb 2025 to .* Feb 2025/);
  await page.mouse.move(x + width / 2, y + 100);
  await shows(readout(), /1\d Feb 2025.*quarter from/);

  const { bestWholeKw } = await cli.json('advise', '--contract', 'C-1004', '--year', '2025');
  await open('point?id=735999100000000040');
  await button('Work out the advice').click();
  await shows(rows('Advice'), grouped(bestWholeKw.total));
  await page.getByRole('figure').locator('canvas').waitFor();
});

it('shows a customer as known on a day, and downloads a document', async () => {
  const creditNote = (await documentsOf('C-1001')).find(({ kind }) => kind === 'credit-note');
  await open('customer?id=K-1');
  await link(`Credit note ${creditNote.number} for ${creditNote.credits}`).waitFor();
  await page.getByLabel('As known on').fill('2025-03-31');
  await says('on 2 documents');
  expect(await link(/^Credit note/).count()).toBe(0);

  await link(`Invoice ${creditNote.credits}`).click();
  for (const [format, start] of [
    ['PDF', '%PDF-'],
    ['UBL', '<?xml'],
  ]) {
    const [download] = await Promise.all([page.waitForEvent('download'), button(`Download ${format}`).click()]);
    expect(download.suggestedFilename()).toContain(creditNote.credits);
    expect(readFileSync(await download.path(), 'latin1').slice(0, 5)).toBe(start);
  }
});

it('shows a customer named <script> as that, whatever its ids hold', async () => {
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

it('pages through a list, and keeps the focus on the button', async () => {
  await open('contracts?search=många');
  await shows(rows('Contracts'), 'M-149');
  await button('Next').click();
  await shows(rows('Contracts'), 'M-199');
  await page.keyboard.press('Enter');
  await shows(rows('Contracts'), 'M-209');
  expect([await rows('Contracts').count(), await button('Next').isDisabled()]).toEqual([10, true]);
  await button('Previous').click();
  await shows(rows('Contracts'), 'M-150');
});

it('refuses a wrong token, offers a reader no acts, and leaves no token in the address', async () => {
  const response = await page.goto(`${service.url}/#token=wrong`);
  expect(response!.headers()['content-security-policy']).toContain("default-src 'none'; script-src 'self';");
  await page.getByRole('alert').waitFor();
  await open('', tokens.auditor);
  expect(page.url()).toBe(`${service.url}/#/month-end`);
  expect(await button(/^(Run|Approve|Acknowledge)/).count()).toBe(0);
  await button('Sign out').click();
  await page.getByLabel('Token').waitFor();
  expect(await page.evaluate('sessionStorage.token')).toBeFalsy();
});

it('has an empty, a loading and an error state', async () => {
  await open('document?id=NONE-1');
  await shows(page.getByRole('alert'), 'There is no document "NONE-1"');

  await page.route('**/v1/contracts?*', (route) => says('Loading…').then(() => route.abort()), { times: 1 });
  await link('Contracts').click();
  await shows(page.getByRole('alert'), 'The service does not answer.');
  await button('Try again').click();
  await shows(rows('Contracts'), 'C-1001');

  await page.goto('about:blank');
  const demo = service;
  service = await serve(scratchPath('new.db'));
  try {
    await page.goto(service.url);
    await says('No invoice is held.');
    await link('Contracts').click();
    await says('There are no contracts yet.');
  } finally {
    await service.stop();
    service = demo;
  }
});
