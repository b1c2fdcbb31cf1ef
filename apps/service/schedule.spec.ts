import { dueRun } from './schedule';

const settings = { graceDays: 5, settleEveryMs: 24 * 3_600_000 };
const at = (time: string) => Date.parse(`${time}+01:00`);

it.each([
  ['a new store, on the last day of grace', '2026-02-05T23:59', undefined, '2025-12'],
  ['a new store, once the grace is over', '2026-02-06T00:00', undefined, '2026-01'],
  ['the year end, however recent the last run', '2026-01-06T00:00', ['2025-11', '2026-01-05T23:00'], '2025-12'],
  ['summer, which is on normal time too', '2026-07-05T23:30', ['2026-05', '2026-07-05T12:00'], undefined],
  ['months of downtime', '2026-06-20T10:00', ['2026-01', '2026-02-10T00:00'], '2026-05'],
  ['late values within the interval', '2026-02-10T23:59', ['2026-01', '2026-02-10T00:00'], undefined],
  ['late values after it', '2026-02-11T00:00', ['2026-01', '2026-02-10T00:00'], '2026-01'],
  ['a clock that was once far ahead', '2026-02-11T00:00', ['2031-01', '2031-02-10T00:00'], '2026-01'],
])('%s', (_, now, last, through) => {
  expect(dueRun(at(now), last && { through: last[0]!, atMs: at(last[1]!) }, settings)).toBe(through);
});

it('settles a month at its very end if there is no grace', () => {
  expect(dueRun(at('2026-02-01T00:00'), undefined, { ...settings, graceDays: 0 })).toBe('2026-01');
});
