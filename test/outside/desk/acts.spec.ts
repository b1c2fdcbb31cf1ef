/** What a clerk does at the desk. The tests share a store, and each leaves its own marks in it. */
import { grouped } from '#basics';
import { scratchFile } from '../../support/scratch';
import { atRest, byKeyboard, deskForTests, shows } from './browser';

const desk = deskForTests();
const { cli, open, go, button, link, rows, says, dialog, readout, documentsOf, act } = desk;

const figure = (amount: string) => grouped(amount).replaceAll(' ', '\\s');
const isDisabled = (name: RegExp) => dialog().getByRole('button', { name }).isDisabled();

/** Each raises what a consumer owes, so each waits for approval. */
const raise = (period: string, text = 'Besök') =>
  cli.json('lines', 'add', 'C-1008', period, '--text', text, '--amount', '100', '--vat', '25', '--reason', 'Asked for');

it('approves nothing by two quick Enters or without its lines, and withdraws an approval', async () => {
  await open();
  await byKeyboard(button('Approve C-1007 2025-12'));
  await rows('Lines').first().waitFor();
  await desk.page.keyboard.press('Enter');
  await desk.page.keyboard.press('Escape');
  await shows(rows('Held invoices'), /C-1007.*Needs approval/);

  await desk.page.route('**/settlements/preview?*', (route) => route.abort());
  for (const verb of ['Approve', 'Waive']) {
    await button(`${verb} C-1007 2025-12`).click();
    await shows(dialog().getByRole('alert'), 'does not answer');
    expect(await isDisabled(new RegExp(`^${verb}`))).toBe(true);
    await desk.page.keyboard.press('Escape');
  }
  await desk.page.unrouteAll();

  await act('Approve C-1007 2025-12', /^Approve \d/);
  await shows(rows('Held invoices'), /C-1007.*Approved The next run/);
  await act('Withdraw C-1007 2025-12', 'Withdraw', 'The wrong row');
  await shows(rows('Held invoices'), /C-1007.*Needs approval/);
  expect((await cli.json('settle', '--through', '2025-12')).issued).toBe(0);
});

it('takes a held invoice to an issued one, and a line of it to its peak hour, by keyboard alone', async () => {
  const { page } = desk;
  await page.goto(desk.url);
  await page.getByLabel('Token').waitFor();
  await page.keyboard.type(`${desk.tokens.clerk}\n`);
  await shows(rows('Held invoices'), /C-1007.*Needs approval.*An estimated or corrected hour decides Effektavgift/);
  const [{ owed }] = (await cli.json('settle', '--through', '2025-12', '--contract', 'C-1007', '--dry-run')).held;

  await byKeyboard(button('Approve C-1007 2025-12'));
  // 136 kW at 57 SEK
  await shows(rows('Lines'), '7 752.00');
  await byKeyboard(dialog().getByLabel('Reason'), 'End');
  await page.keyboard.type('The meter was changed that hour\n');
  await says('1 invoice approved');
  expect(await documentsOf('C-1007')).toHaveLength(11);

  await byKeyboard(button('Run settlement…'));
  await shows(rows('What would be issued'), grouped(owed));
  await byKeyboard(button('Issue 1 document'));
  await says(/1 document issued: GOTENE-\d+\. 2 held\./);
  const invoice = (await documentsOf('C-1007')).at(-1);
  expect(invoice).toMatchObject({ period: '2025-12', total: owed });
  const { timeline } = await cli.json('replay', '--customer', 'K-7');
  expect(timeline).toContainEqual(
    expect.objectContaining({ kind: 'approval', actor: 'kim', reason: 'The meter was changed that hour' }),
  );

  await byKeyboard(link(invoice.number));
  await byKeyboard(button(invoice.lines.find(({ code }: any) => code === 'power').description));
  await says('34 + 34 + 34 + 34 = 136 kW');
  await byKeyboard(link('10 Dec 09:00'));
  await shows(readout(), /Wed 10 Dec 2025 09:00–10:00: 136 kW.*quarter from 09:00: 136 kW.*Estimated/);
  await shows(readout(), `7 752.00 SEK on ${invoice.number}`);

  await byKeyboard(page.getByRole('application'), 'ArrowLeft');
  await shows(readout(), /08:00–09:00.*quarter from 08:45/);
  await page.keyboard.press('0');
  await shows(readout(), 'Wed 1 Jan 2025 to Wed 31 Dec 2025');
});

it('shows that a gap has been estimated, and issues no more than the dry run showed', async () => {
  await open();
  await act('Estimate C-1006 2025-12', 'Store the estimates');
  await says('1 gap filled');
  await shows(rows('Held invoices'), /C-1006.*No longer held/);

  await button('Run settlement…').click();
  await button('Issue 1 document').waitFor();
  await cli.json(
    'lines',
    'add',
    'C-1002',
    '2025-12',
    '--text',
    'Besök',
    '--amount',
    '5',
    '--vat',
    '25',
    '--reason',
    'x',
  );
  await button('Issue 1 document').click();
  await shows(dialog().getByRole('alert'), 'no longer issue what its dry run showed');
  expect(await documentsOf('C-1006')).toHaveLength(11);
  await button('Issue 3 documents').click();
  await says('3 documents issued');
  expect(await desk.page.locator('.outcome a').count()).toBe(3);
});

it('corrects an invoice by a waiver and by a line, which a lost answer does not add twice', async () => {
  const { page } = desk;
  const january = (await documentsOf('C-1001'))[0];
  const overrun = january.lines.find(({ code }: any) => code === 'overrun');
  await open(`document?id=${january.number}`);
  await button(overrun.description).click();
  await act('Waive this line', 'Waive', 'Our own switching caused it');
  await link('C-1001').click();
  await button('Add line 2025-01').click();
  await says('The next run credits the whole invoice');
  await page.getByLabel('Text on the invoice').fill('Goodwill');
  await page.getByLabel('SEK without VAT').fill('-1 500,50');
  await says('The customer gets 1 875.63 SEK, of which VAT is 375.13 SEK.');
  await page.getByLabel('Reason').fill('Agreed');
  await page.route('**/lines', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await button('Add').click();
  await shows(dialog().getByRole('alert'), 'It is safe to try again');
  expect(await page.getByLabel('Text on the invoice').inputValue()).toBe('Goodwill');
  await button('Try again').click();
  await says('It had been recorded already');
  await shows(rows('Invoices'), /Waived: Överuttag av abonnerad effekt.*Goodwill, −1\s500.50 plus 25 % VAT/);
  expect((await cli.json('contracts', 'show', 'C-1001')).periods[0].manualLines).toHaveLength(1);

  await act('Settle…', 'Issue 2 documents');
  await go(`document?id=${january.number}`);
  await says('It no longer stands');
  await shows(rows(/^Correction/), `−${grouped(overrun.amount)}`);
  await shows(rows(/^Correction/), /Goodwill.*−1\s500.50/);
});

it('approves those that are ticked, refuses a changed amount, lets an invoice stand, and releases a dispute', async () => {
  const { page } = desk;
  const settle = () => cli.json('settle', '--through', '2025-08', '--contract', 'C-1008');
  for (const period of ['2025-02', '2025-04', '2025-06', '2025-08']) await raise(period);
  await settle();
  await open('month-end?period=2025-08');
  await shows(rows('Held invoices'), 'the customer pays 125.00 SEK more');
  await button('Approve several…').click();
  expect(await isDisabled(/^Approve$/)).toBe(true);
  await page.getByLabel('All 4').check();
  for (const month of ['June', 'August']) await page.getByLabel(`C-1008 for ${month} 2025`).uncheck();
  await button(/^Approve 2 invoices, 250.00\sSEK/).click();
  await says('2 invoices approved');

  await act('Let stand C-1008 2025-08', /forgo 125.00/, 'Our own fault');
  await atRest(page);
  expect(await rows('Held invoices').count()).toBe(3);

  // No run sees these two lines. The first comes after the list was loaded, and the second while the dialog is open.
  const offer = async () => {
    const [{ owed }] = await cli.json('invoices', 'held', '--contract', 'C-1008');
    return button(new RegExp(`^Approve ${figure(owed)}\\sSEK`));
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
  await shows(rows('Held invoices'), /2025-06.*No longer held.*Waived: /);

  await cli.json('hold', 'C-1008', '--reason', 'The customer has called');
  await settle();
  await go('month-end?period=2025-06');
  await act('Release C-1008 2025-06', 'Release', 'Agreed');
  await shows(rows('Held invoices'), /2025-06.*No longer held/);
  expect((await settle()).held).toEqual([]);
  expect((await documentsOf('C-1008')).at(-1).reasonSv).toContain('Den fasta avgiften utgår.');

  await go('point?id=735999100000000080&contract=C-1008');
  await shows(rows('Invoices'), /2025-08.*Correction not issued, \+125.00, declined/);
  await act('Reopen 2025-08', 'Reopen', 'The customer agrees to pay');
  expect((await settle()).held).toMatchObject([{ period: '2025-08' }]);
});

it('takes a suspect hour through a gap to an estimate, and places an unknown meter', async () => {
  const [{ page }, point] = [desk, '735999100000000090'];
  await open('readings');
  await button(`Curve ${point}`).click();
  await shows(readout(), /9 Dec 2025 11:00–12:00.*Suspect: stale register/);
  await act(`Retract ${point} 2025-12-09 11:00`, 'Retract', 'The register was repeated');
  await shows(rows('Suspect hours'), 'No longer suspect');
  await link('The hour is now a gap.').click();
  const gap = `${point} Consumption 2025-12-09 11:00`;
  await button(`Curve ${gap}`).click();
  await shows(readout(), /11:00–12:00.*Missing/);
  await act(`Estimate ${gap}`, 'Store the estimates');
  await says('1 gap filled');

  await button('Unknown meters').click();
  await button('Curve M-X').click();
  await shows(readout(), 'Mon 3 Nov 2025 to Wed 5 Nov 2025');
  await button('Place M-X').click();
  await page.getByLabel('Metering point').fill('P-NONE');
  await says('No contract or registered point has that id.');
  await page.getByLabel('Metering point').fill('P-NEW');
  await page.getByLabel('Meter constant').fill('40');
  await dialog().getByRole('button', { name: 'Place' }).click();
  await says('No meter is unknown.');
  await link('M-X now stands at P-NEW.').click();
  await shows(rows('Monthly peaks'), /4 Nov 12:00 200.0/);
});

it('warns before a meter that goes on sending is taken down, and undoes a placing', async () => {
  const [{ page }, point] = [desk, '735999100000000090'];
  await open('point?id=P-NEW');
  await act('Undo M-X', 'Undo');
  await go('readings?show=meters');
  await button('Place M-X').click();
  await page.getByLabel('Metering point').fill(point);
  await says('M-977 has sent values for 744 hours');
  await page.getByLabel('Meter constant').fill('1');
  await page.getByLabel('This is a swap: M-977, with the constant 40').check();
  await dialog().getByRole('button', { name: 'Place' }).click();
  await link(`M-X now stands at ${point}.`).click();
  await act('Undo M-X', 'Undo');
  expect(await cli.json('meters', 'unknown')).toMatchObject([{ meter: 'M-X' }]);
});

it('does not call an act done that a colleague has overtaken while its answer was missing', async () => {
  await raise('2025-10');
  const settle = () => cli.json('settle', '--through', '2025-10', '--contract', 'C-1008');
  await settle();
  await cli.json('approve', 'C-1008', '2025-10');
  await open();
  await button('Withdraw C-1008 2025-10').click();
  await dialog().getByLabel('Reason').fill('A mistake');
  await desk.page.route('**/unapprove', (route) => route.abort(), { times: 1 });
  await button('Withdraw').click();
  await button('Try again').waitFor();
  await settle();
  await button('Try again').click();
  await shows(dialog().getByRole('alert'), /has no approval.*someone else has acted since/);
});

it("notices a colleague's run, and keeps its figures when the network is cut", async () => {
  const { page } = desk;
  await cli.json('waive', 'C-1003', '2025-12', 'fixed', '--reason', 'Agreed');
  await open();
  await cli.json('settle', '--through', '2025-12');
  await page.evaluate("dispatchEvent(new Event('focus'))");
  await says('The figures have changed');

  await atRest(page);
  await page.route('**/v1/**', (route) => route.abort());
  await button(/^Acknowledge /)
    .first()
    .click();
  await dialog().getByRole('button', { name: 'Acknowledge' }).click();
  await shows(dialog().getByRole('alert'), 'The service does not answer.');
  await button('Cancel').click();
  await button('Try again').first().waitFor();
  await shows(rows('Totals by company'), 'Skara');
  await page.unrouteAll();
  await button('Try again').first().click();
  await page.getByRole('alert').first().waitFor({ state: 'detached' });
});

it('shows a period whose invoice is only credited as that', async () => {
  const ended = { id: 'T-2', meteringPoint: 'P-T', tariff: 'gotene/eff04', reactiveMetered: false, from: '2025-03-15' };
  const customer = { id: 'K%T', name: 'Nya Hyresgästen AB', business: true };
  await cli.json('contracts', 'import', scratchFile('contracts.json', [{ ...ended, customer, through: '2025-03-31' }]));
  await cli.json('settle', '--through', '2025-04', '--contract', 'T-2');
  await open('point?id=P-T');
  await shows(rows('Invoices'), /2025-04GOTENE-\d+ Credited/);
});

it('leads to the sign-in when the token is revoked, and then back', async () => {
  const { page } = desk;
  const { secret } = await cli.json('tokens', 'create', 'brief', '--role', 'operate');
  await open('contracts', secret);
  await cli.json('tokens', 'revoke', 'brief');
  await link('C-1001').click();
  await shows(page.getByRole('alert'), 'The token is unknown or revoked');
  await page.keyboard.type(`${desk.tokens.clerk}\n`);
  await shows(page.locator('h1'), 'Exempel Stål AB');
});
