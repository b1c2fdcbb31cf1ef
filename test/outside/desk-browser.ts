import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium, type Locator, type Page } from 'playwright-core';
import { PACKAGE_ROOT } from '#basics';

export function launch() {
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
  await page.locator('.loading, [aria-busy=true]').first().waitFor({ state: 'detached' });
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
