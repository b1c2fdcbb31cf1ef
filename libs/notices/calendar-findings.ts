import type { Progress } from '#basics';
import { dayAt } from '#calendar';
import { type Contract, findContracts } from '#contracts';
import type { Sql, Store } from '#event-store';
import { isDue, loadOutageStates, loadStates } from '#invoicing';
import { loadPriceList } from '#tariffs';
import { compensationsDue, finalInvoiceOverdue, taxTableEnding } from './rules/deadlines';
import type { Finding } from './rules/notice';
import { silenceFindings } from './silence-findings';

const CONTRACTS_PER_BATCH = 200;

async function overdueInvoices(sql: Sql, contracts: readonly Contract[], nowMs: number): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const contract of contracts) {
    const finding = finalInvoiceOverdue(contract, dayAt(nowMs));
    if (!finding) continue;
    const state = (await loadStates(sql, [contract.id], finding.period))(contract.id).periods.get(finding.period);
    if (state?.standing.fees ?? state?.standing.compensation) continue;
    // A period that was settled and had no lines has no invoice either, and is not overdue.
    if (state?.hold ?? (await isDue(sql, contract.id, contract.through ?? ''))) findings.push(finding);
  }
  return findings;
}

/** What the passing of time calls for. No event marks that, so this goes through every contract. */
export async function* calendarFindings(store: Store, progress?: Progress): AsyncGenerator<Finding[]> {
  const nowMs = store.clock();
  yield taxTableEnding(await store.read(loadPriceList, progress), dayAt(nowMs));
  yield* silenceFindings(store, progress);
  for (let after = '', count = 0; ;) {
    const contracts = await store.read((sql) => findContracts(sql, {}, after, CONTRACTS_PER_BATCH));
    const last = contracts.at(-1);
    if (!last) return;
    yield await store.read((sql) => overdueInvoices(sql, contracts, nowMs));
    const struck = await store.read((sql) => loadOutageStates(sql, contracts));
    yield struck.flatMap((state) => compensationsDue(state, dayAt(nowMs)));
    count += contracts.length;
    progress?.('contracts checked for notices', count);
    after = last.id;
  }
}
