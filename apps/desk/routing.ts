/** Every view has an address after the `#`, so it can be bookmarked and passed on. */
import { address, outcome, signIn } from './state';

export type View = 'month-end' | 'contracts' | 'documents' | 'notices' | 'point' | 'document' | 'customer';
export type Parameters = Partial<Record<string, string>>;

export function queryText(parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `?${new URLSearchParams(given as [string, string][]).toString()}` : '';
}

export function href(view: View, parameters: Parameters = {}): string {
  return `#/${view}${queryText(parameters)}`;
}

export function routeOf(hash: string): { view: string; parameters: Parameters } {
  const [, view = 'month-end', query] = /^#\/([^?]+)(.*)$/.exec(hash) ?? [];
  return { view, parameters: Object.fromEntries(new URLSearchParams(query)) };
}

/** Changes the view's own parameters, and leaves no step for the back button. */
export function setParameters(changes: Parameters): void {
  const { view, parameters } = routeOf(location.hash);
  history.replaceState(null, '', href(view as View, { ...parameters, ...changes }));
  address.set(location.hash);
}

/** A link may bring a token as `#token=…`. It is taken out of the address, and so out of the history, at once. */
export function followAddress(): void {
  const given = new URLSearchParams(location.hash.slice(1)).get('token');
  if (given !== null) {
    history.replaceState(null, '', href('month-end'));
    signIn(given);
  }
  outcome.set('');
  address.set(location.hash);
}
