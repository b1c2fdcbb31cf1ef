import type { Caller } from '#basics';
import { chain, type EventReference, retryOnConflict, type Sql, type Store } from '#event-store';
import { CompanyDescribed, loadDescribedCompanies } from '#parties';
import { loadPriceList } from '#tariffs';
import { loadSeries } from '../projections/ledger.projection';
import {
  allCompanies,
  type CompaniesState,
  type CompanyEvent,
  type NumberedCompany,
} from '../rules/decisions/companies';

interface Companies extends CompaniesState {
  readonly head: EventReference;
  readonly all: NumberedCompany[];
}

export async function loadCompanies(sql: Sql): Promise<Companies> {
  const prices = await loadPriceList(sql);
  const withTariffs = prices.tariffIds
    .flatMap((id) => prices.versionsOf(id))
    .map(({ definition }) => ({ id: definition.company, name: definition.companyName }));
  const state = { ...(await loadDescribedCompanies(sql)), withTariffs, series: await loadSeries(sql, ['']) };
  return { ...state, all: allCompanies(state) };
}

/** Decides on a snapshot, and appends at its revision. It starts over if someone else has appended since. */
export function decideOnCompanies<Events extends readonly CompanyEvent[]>(
  store: Store,
  caller: Caller,
  decide: (state: CompaniesState) => Events,
): Promise<{ state: CompaniesState; events: Events }> {
  return retryOnConflict(async () => {
    const state = await store.read(loadCompanies);
    const events = decide(state);
    const drafts = events.map(({ data }) => CompanyDescribed.draft(data));
    await store.log.append(chain(state.head, drafts, store.stamp(caller)));
    return { state, events };
  });
}
