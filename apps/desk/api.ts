/** The public API as the page uses it. Each result has the type of the command or query that gives it. */
import type { Advice } from '#advice/advise';
import type { Explained } from '#audit/explain';
import type { Replayed } from '#audit/replay';
import type { Paged } from '#basics/paging';
import type { ContractFilter, ListedContract } from '#contracts/list-contracts';
import type { NamedHold } from '#desk/list-named-holds';
import type { LoadCurve, ShowLoadCurve } from '#desk/show-load-curve';
import type { MonthEnd } from '#desk/show-month-end';
import type { EstimateReadings, Estimation } from '#gaps/estimate-readings';
import type { ListedNotice, NoticeFilter } from '#notices/list-notices';
import type { Approval } from '#settlement/approve';
import type { DocumentFilter } from '#settlement/list-documents';
import type { HoldFilter } from '#settlement/list-holds';
import type { MonthPeaks } from '#settlement/list-peaks';
import type { Company } from '#settlement/rules/company';
import type { Document } from '#settlement/rules/document';
import type { OfPeriod } from '#settlement/rules/ledger-events';
import type { Settled, SettleOptions } from '#settlement/settle';
import type { ShownContract } from '#settlement/show-contract';
import type { Identity } from '../service/api/route';
import { queryText } from './routing';
import { token } from './state';

export class Failure extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

async function send(path: string, body?: object): Promise<Response> {
  const headers = new Headers(body && { 'content-type': 'application/json' });
  if (token.value) headers.set('authorization', `Bearer ${token.value}`);
  // The path is relative, so that the page also works under a proxy's prefix.
  const response = await fetch(`v1/${path}`, {
    method: body ? 'POST' : 'GET',
    headers,
    body: JSON.stringify(body),
  }).catch(() => {
    throw new Failure('The service does not answer.');
  });
  if (response.ok) return response;
  const { detail } = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new Failure(detail ?? `The service answers ${response.status} ${response.statusText}.`, response.status);
}

const get = async <T>(path: string, query: object = {}): Promise<T> =>
  (await send(path + queryText(query))).json() as T;
const post = async <T = unknown>(path: string, body: object): Promise<T> => (await send(path, body)).json() as T;

/** A browser would resolve `.` and `..`. The API trims the space that hides them. */
const part = (id: string): string => encodeURIComponent(/^\.\.?$/.test(id) ? ` ${id}` : id);
const periodPath = ({ contract, period }: OfPeriod): string => `contracts/${part(contract)}/periods/${period}`;

/** What keeps the service from being ready, by job. */
async function troubles(): Promise<Record<string, string>> {
  return ((await (await fetch('health/ready')).json()) as { problems: Record<string, string> }).problems;
}

export const api = {
  me: () => get<Identity>('me'),
  troubles,
  companies: () => get<Company[]>('companies'),
  monthEnd: (period?: string) => get<MonthEnd>('month-end', { period }),
  holds: (filter: HoldFilter) => get<Paged<NamedHold>>('month-end/holds', filter),
  notices: (filter: NoticeFilter) => get<Paged<ListedNotice>>('notices', filter),
  contracts: (filter: ContractFilter) => get<Paged<ListedContract>>('contracts', filter),
  contract: (id: string) => get<ShownContract>(`contracts/${part(id)}`),
  advice: (contract: string, year: number) => get<Advice>('advice', { contract, year }),
  peaks: (point: string) => get<MonthPeaks[]>(`points/${part(point)}/peaks`),
  curve: (point: string, days: ShowLoadCurve['request']) => get<LoadCurve>(`points/${part(point)}/curve`, days),
  documents: (filter: DocumentFilter) => get<Paged<Document>>('documents', filter),
  document: (number: string) => get<Document>(`documents/${part(number)}`),
  explanation: (number: string) => get<Explained>(`documents/${part(number)}/explanation`),
  replay: (customer: string, asOf?: string) => get<Replayed>(`customers/${part(customer)}/replay`, { asOf }),
  file: async (number: string, format: 'pdf' | 'ubl') => (await send(`documents/${part(number)}/${format}`)).blob(),
  preview: (options: SettleOptions) => get<Settled>('settlements/preview', options),

  settle: (options: SettleOptions) => post<Settled>('settlements', options),
  approve: (approvals: Approval[], reason?: string) => post<Approval[]>('approvals', { approvals, reason }),
  estimate: (request: EstimateReadings['request']) => post<Estimation>('estimates', request),
  acknowledge: (ids: string[]) => post<{ acknowledged: number }>('notices/acknowledge', { ids }),
  onContract: (id: string, act: 'hold' | 'release', fields: object) => post(`contracts/${part(id)}/${act}`, fields),
  onPeriod: (of: OfPeriod, act: 'waive' | 'unwaive' | 'lines' | `lines/${number}/remove`, fields: object) =>
    post(`${periodPath(of)}/${act}`, fields),
};
