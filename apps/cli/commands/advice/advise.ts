import { type Advice, AdviceModule, Advise, type AdviseRequest, type Curve } from '#advice';
import { grouped, unique } from '#basics';
import type { Cli } from '../../cli';
import { table } from '../../table';
import { counted, sections, warningLines } from '../../text';
import { heading, termsText, withSubject } from './subject';

const BAR_WIDTH = 30;

function choicesText({ current, best, bestWholeKw, bestWithoutWarning }: Advice): string {
  if (!best) return `The year costs ${grouped(current.total)}. The tariff has no subscription to choose.`;
  const rows = Object.entries({
    Now: current,
    Cheapest: best,
    'Cheapest in whole kW': bestWholeKw,
    'Cheapest without that risk': bestWithoutWarning,
  }).flatMap(([name, choice]) => (choice ? { ...choice, name } : []));
  const choices = table(rows, [
    ['', 'name'],
    ['Subscribed', ({ terms }) => termsText(terms)],
    ['Cost', 'total', 'amount'],
    ['Saves', ({ name, saving }) => (name === 'Now' ? '' : saving), 'amount'],
  ]);
  const risks = rows.flatMap(({ terms, warning }) => (warning ? `At ${termsText(terms)}: ${warning}.` : []));
  return sections(choices, warningLines(unique(risks)));
}

function curveText({ parameter, points }: Curve, { current, best }: Advice): string {
  const totals = points.map(({ total }) => Number(total));
  const [least, most] = [Math.min(...totals), Math.max(...totals)];
  const bar = (total: string): string =>
    '█'.repeat(Math.ceil((BAR_WIDTH * (Number(total) - least)) / (most - least || 1)));
  const mark = (kw: string): string =>
    `${kw === best?.terms[parameter] ? ' cheapest' : ''}${kw === current.terms[parameter] ? ' now' : ''}`;
  const shown = points.filter(({ kw }) => mark(kw) || !kw.includes('.') || most === least || Number(kw) < 20);
  return table(shown, [
    [parameter, 'kw', 'amount'],
    ['Cost', 'total', 'amount'],
    ['Above the cheapest', (row) => (bar(row.total) + mark(row.kw)).trim()],
  ]);
}

function shavingText({ shaving }: Advice): string {
  if (shaving.every(({ saving, resubscribed }) => Number(saving) === 0 && !resubscribed))
    return 'Lower peaks would have saved nothing.';
  const savings = table(shaving, [
    ['Shaving the top', (row) => `${counted(row.hours, 'hour')} of ${row.per === 'year' ? 'the year' : 'each month'}`],
    ['By up to kW', 'cutKw', 'amount'],
    ['Moves kWh', 'movedKwh', 'amount'],
    ['Saves', 'saving', 'amount'],
    ['Then subscribing', ({ resubscribed: to }) => to && termsText(to.terms) + (to.warning ? ' *' : '')],
    ['Saves in all', (row) => row.resubscribed?.saving, 'amount'],
  ]);
  return savings + (shaving.some(({ resubscribed }) => resubscribed?.warning) ? '\n* With repeated overruns.' : '');
}

function adviceText(advice: Advice): string {
  const { reactive } = advice;
  return sections(
    `${heading(advice)}\nTariff: ${advice.tariff}${advice.pricesOf ? `, at the prices of ${advice.pricesOf}` : ''}`,
    choicesText(advice),
    ...advice.curves.map((curve) => curveText(curve, advice)),
    reactive
      ? `Compensating ${grouped(reactive.kvar)} kVAr of reactive power would have saved ${grouped(reactive.saving)}.`
      : 'Reactive power cost nothing.',
    shavingText(advice),
    warningLines(advice.warnings),
  );
}

export function register(cli: Cli): void {
  const command = cli.command(
    'advise',
    'Show what another subscription, reactive compensation or lower peaks would have saved in a year',
    'advise --point 735999100000000010',
    'advise --contract C-1001 --year 2025 --prices-of 2026-01',
  );
  withSubject(command)
    .option('--tariff <id>', "another tariff than the contract's")
    .option('--latest-prices', 'bill the whole year at the last published prices, if those are newer')
    .action((request: AdviseRequest) => cli.show(AdviceModule, new Advise(request), adviceText));
}
