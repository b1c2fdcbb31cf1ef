/**
 * Version 0.1.0 wrote this log. A day's registers came in two files that part at 10:00, which gave that version no hour
 * between them. The hour was estimated as 10 kWh and billed. By the registers it was 30.
 */
import { join } from 'node:path';
import { commandLine } from '../support/command-line';

it('keeps the invoice, and then corrects it for the hour that its registers give now', async () => {
  const { json } = commandLine();
  await json('log', 'import', join(__dirname, 'format-1.jsonl'));
  const whole = { ok: true, otherCalculations: 0 };
  expect(await json('verify')).toMatchObject(whole);
  const { activeImport } = await json('readings', 'summary', '--point', 'P');
  expect(activeImport).toMatchObject({ hours: 24, estimatedHours: 0, energy: '260.000' });

  expect(await json('settle', '--through', '2025-01')).toMatchObject({ issued: 2, held: [], outdated: [] });
  const [first, , replacement] = await json('invoices', 'list');
  expect([first.estimatedKwh, replacement.estimatedKwh]).toEqual(['10', '0']);
  expect(replacement.reason).toBe('13 January 10:00 changed from 10 to 30 kW.');
  expect(await json('verify')).toMatchObject(whole);
  expect(await json('replay', '--customer', 'K')).toMatchObject({ agrees: true });
});
