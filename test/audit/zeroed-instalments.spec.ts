/** In this log, calculation 1 fixed last year's peak at 0 kW where it was 500, and EXEMPEL-3 bills a twelfth of that. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { EventLog, LoggedEvent } from '#event-store';
import { DocumentIssued } from '#invoicing';
import { judgeDocument } from '../../libs/audit/recompute';
import { commandLine } from '../support/command-line';

const LOG = join(__dirname, '../old-log/calculation-1.jsonl');

test('verify and replay name an invoice whose instalments were billed on zero', async () => {
  const { json } = commandLine();
  await json('log', 'import', LOG);
  const { ok, otherCalculation } = await json('verify');
  expect(ok).toBe(true);
  // 500 kW × 240 kr / 12.
  const difference = expect.stringContaining('power of 2025-01 is absent, and its inputs give 10 000.00');
  expect(otherCalculation).toContainEqual(expect.objectContaining({ document: 'EXEMPEL-3', text: difference }));
  const { customer } = await json('invoices', 'show', 'EXEMPEL-3');
  expect((await json('replay', '--customer', customer)).checks).toContainEqual(
    expect.objectContaining({ number: 'EXEMPEL-3', verdict: 'other-calculation' }),
  );
});

/** Judges EXEMPEL-3 as if the readings of the year before had been otherwise. */
async function judgedWith(change: (readings: LoggedEvent) => LoggedEvent) {
  const lines = readFileSync(LOG, 'utf8').trim().split('\n').slice(1, -1);
  const events = lines
    .map((line): LoggedEvent => JSON.parse(line))
    .map((event) => (event.stream.startsWith('readings-2024') ? change(event) : event));
  const read = async (stream: string, from: number, through: number) =>
    events.filter((event) => event.stream === stream && from <= event.revision && event.revision <= through);
  const invoice = DocumentIssued.among(events).find(({ data }) => data.number === 'EXEMPEL-3')!.data;
  return (await judgeDocument({ read } as EventLog, invoice, undefined)).agreement;
}

test('it is named if it would be held, since the year before came in only later', async () => {
  expect(await judgedWith((event) => ({ ...event, recordedAt: '2099-01-01T00:00:00.000Z' }))).toEqual({
    verdict: 'other-calculation',
    differences: [expect.stringContaining('its inputs are not enough to bill: activeImport lacks')],
  });
});

test('it is not named if zero was the right value after all', async () => {
  const zeroed = (event: LoggedEvent) => ({ ...event, data: event.data.replace(/\b[15]00000\b/g, '0') });
  expect(await judgedWith(zeroed)).toEqual({ verdict: 'agrees', differences: [] });
});
