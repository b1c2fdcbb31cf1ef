/** All that a view shows stands in the address after the `#`, so it outlives a reload and can be passed on. */
import { FIRST_YEAR, LAST_YEAR } from '#calendar';
import { address, outcome, signIn } from './state';

export type View =
  | 'month-end'
  | 'contracts'
  | 'point'
  | 'customer'
  | 'documents'
  | 'document'
  | 'statements'
  | 'statement'
  | 'readings'
  | 'notices';
export type Parameters = Partial<Record<string, string>>;

export function queryText(parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `?${new URLSearchParams(given as [string, string][]).toString()}` : '';
}

export function href(view: View, parameters: Parameters = {}): string {
  return `#/${view}${queryText(parameters)}`;
}

export function routeOf(hash: string): { view: View; parameters: Parameters } {
  const [, view = 'month-end', query] = /^#\/([^?]+)(.*)$/.exec(hash) ?? [];
  return { view: view as View, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

const MONTH = '\\d{4}-(0[1-9]|1[0-2])';
const DAY = `${MONTH}-\\d\\d`;
const TIME = `${DAY}T\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?(Z|[+-]\\d\\d:\\d\\d)`;

/** The parameters that hold a time, each with its form. */
const TIMES = { period: MONTH, month: `${MONTH}|\\d{4}`, year: '\\d{4}', on: DAY, at: TIME, from: TIME, until: TIME };

export function isTime(name: keyof typeof TIMES, value: string): boolean {
  const year = Number(value.slice(0, 4));
  const isInRange = year >= FIRST_YEAR && year <= LAST_YEAR;
  if (!new RegExp(`^(${TIMES[name]})$`).test(value) || !isInRange || Number.isNaN(Date.parse(value))) return false;
  // The browser would take 31 February for a day in March.
  return new Date(value.slice(0, 10)).toISOString().startsWith(value.slice(0, 10));
}

/** The names of the parameters that no view could show. */
export function mistakesIn(parameters: Parameters): string[] {
  return (Object.keys(TIMES) as (keyof typeof TIMES)[]).filter((name) => {
    const value = parameters[name];
    return value && !isTime(name, value);
  });
}

/** Changes the view's own parameters. With `isSlight`, as for a key that is held down, the back button gets no step. */
export function setParameters(changes: Parameters, { isSlight = false } = {}): void {
  const { view, parameters } = routeOf(address.value);
  const next = href(view, { ...parameters, ...changes });
  if (next === address.value) return;
  address.set(next);
  history[isSlight ? 'replaceState' : 'pushState'](null, '', next);
}

/** Another filter starts at its first page. */
export function setFilter(changes: Parameters): void {
  setParameters({ ...changes, page: undefined });
}

/** A link may bring a token as `#token=…`. It is taken out of the address, and so out of the history, at once. */
export function followAddress(): void {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (given !== null) {
    history.replaceState(null, '', href('month-end'));
    signIn(given);
  }
  outcome.set(null);
  address.set(location.hash);
}
