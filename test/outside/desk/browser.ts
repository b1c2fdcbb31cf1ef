import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { PACKAGE_ROOT } from '#basics';
import { commandLine } from '../../support/command-line';
import { playScene } from '../../support/desk-scene';

function launch() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('these tests need chromium on PATH, or its path in CHROMIUM');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** `elnota serve` as it is built, since the page is there only after a build. */
export async function serve(store: string) {
  const args = ['dist/apps/cli/main.js', 'serve', '--store', store, '--port', '0', '--roles', 'api'];
  const child = spawn(process.execPath, args, { cwd: PACKAGE_ROOT, env: {}, stdio: ['ignore', 'ignore', 'pipe'] });
  const exit = once(child, 'exit');
  const url = await new Promise<string>((resolve, reject) => {
    const said: string[] = [];
    createInterface(child.stderr).on('line', (line) => {
      said.push(line);
      if (line.includes('"listening"')) resolve(JSON.parse(line).url);
    });
    void exit.then(() => reject(new Error(`serve ended: ${said.join('\n')}`)));
  });
  return { url, stop: () => (child.kill(), exit) };
}

/** Waits until this is on the screen. A space in a text also matches the unbreakable one in a figure. */
export function shows(place: Locator, text: string | RegExp) {
  return place.filter({ hasText: text }).first().waitFor();
}

/** Waits until nothing on the page is loading. */
export async function atRest(page: Page) {
  await page.locator('main h1').waitFor();
  await page.locator('body:not(:has(.loading, [aria-busy=true]))').waitFor();
}

/** Reaches a control with Tab alone, sees that it shows its focus, and presses a key. */
export async function byKeyboard(target: Locator, key = 'Enter') {
  await target.waitFor();
  await atRest(target.page());
  const { keyboard } = target.page();
  for (let tabs = 0; !(await target.evaluate((element) => element.matches(':focus-visible'))); tabs++) {
    if (tabs === 200) throw new Error(`Tab does not reach ${target}`);
    await keyboard.press('Tab');
  }
  await keyboard.press(key);
}

/** Serves the scene to the tests of a file, each in a tab of its own, and fails one in which the page misbehaves. */
export function deskForTests() {
  const cli = commandLine();
  const faults: string[] = [];
  let [browser, service] = [] as unknown as [Browser, Awaited<ReturnType<typeof serve>>];
  const desk = {
    cli,
    page: undefined as unknown as Page,
    url: '',
    tokens: { clerk: '', auditor: '' },
    async newTab(locale = 'en-US', width = 1400) {
      await desk.page?.close();
      // Far from Sweden, so that a time on the browser's own clock would show.
      const page = await browser.newPage({
        viewport: { width, height: 900 },
        locale,
        timezoneId: 'America/Los_Angeles',
      });
      page.setDefaultTimeout(30_000);
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('dialog', (dialog) => (faults.push('a script opened a dialog'), dialog.dismiss()));
      page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
      page.on('request', (request) => request.url().includes('http://127.0.0.1:') || faults.push(request.url()));
      desk.page = page;
    },
    async open(place = '', token = desk.tokens.clerk) {
      await desk.page.goto('about:blank');
      await desk.page.goto(`${desk.url}/#token=${token}`);
      await atRest(desk.page);
      if (place) await desk.go(place);
    },
    async go(place: string) {
      await desk.page.goto(`${desk.url}/#/${place}`);
      await desk.page.reload();
      await atRest(desk.page);
    },
    button: (name: string | RegExp) => desk.page.getByRole('button', { name, exact: true }),
    link: (name: string | RegExp) => desk.page.getByRole('link', { name, exact: true }),
    rows: (name: string | RegExp) => desk.page.getByRole('table', { name, exact: true }).locator('tbody tr'),
    says: (text: string | RegExp) => shows(desk.page.locator('main, dialog, .outcome'), text),
    dialog: () => desk.page.getByRole('dialog'),
    readout: () => desk.page.getByRole('status', { name: 'Readout' }),
    documentsOf: (contract: string): Promise<any[]> => cli.json('invoices', 'list', '--contract', contract),
    async act(opener: string | RegExp, verb: string | RegExp, reason?: string) {
      await desk.button(opener).click();
      if (reason) await desk.dialog().getByLabel('Reason').fill(reason);
      await desk.dialog().getByRole('button', { name: verb }).click();
      await desk.dialog().waitFor({ state: 'detached' });
    },
  };

  jest.setTimeout(300_000);
  beforeAll(async () => {
    await playScene(cli);
    desk.tokens.clerk = (await cli.json('tokens', 'create', 'kim', '--role', 'operate')).secret;
    desk.tokens.auditor = (await cli.json('tokens', 'create', 'auditor', '--role', 'read')).secret;
    [service, browser] = await Promise.all([serve(cli.store), launch()]);
    desk.url = service.url;
  });
  afterAll(() => Promise.all([browser?.close(), service?.stop()]));
  beforeEach(() => desk.newTab());
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  return desk;
}
