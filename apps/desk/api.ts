/** The public API as the page uses it. Each result has the type of the command or query that gives it. */
import type { Identity } from '#access/rules';
import type { Advice } from '#advice';
import type { Explained, Replayed } from '#audit';
import type { Paged } from '#basics';
import type { ContractFilter, ListedContract } from '#contracts';
import type { LoadCurve, MonthEnd, NamedHold, ShowLoadCurve } from '#desk';
import type { EstimateReadings, EstimationReport } from '#gaps';
import type { DocumentFilter, HoldFilter, Settled, SettleOptions, ShownContract } from '#invoicing';
import type { Approval, Document, OfPeriod } from '#invoicing/rules';
import type { ListedNotice, NoticeFilter } from '#notices';
import type { Company } from '#parties/rules';
import type { MonthPeaks } from '#rating';
import type { TariffSummary } from '#tariffs';
import { queryText } from './routing';
import { token } from './state';

export class ApiError extends Error {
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
    throw new ApiError('The service does not answer.');
  });
  if (response.ok) return response;
  const { detail } = (await response.json().catch(() => ({}))) as { detail?: string };
  throw new ApiError(detail ?? `The service answers ${response.status} ${response.statusText}.`, response.status);
}

const get = async <T>(path: string, query: object = {}): Promise<T> =>
  (await send(path + queryText(query))).json() as T;
const post = async <T = unknown>(path: string, body: object): Promise<T> => (await send(path, body)).json() as T;

/** A browser would resolve the ids `.` and `..` as paths, so they get a space in front, which the API trims. */
const segment = (id: string): string => encodeURIComponent(/^\.\.?$/.test(id) ? ` ${id}` : id);

export interface Health {
  /** What keeps the service from being ready, by job. */
  readonly problems: Record<string, string>;
  /** Known only to an instance that takes readings from Kafka. */
  readonly kafka?: { readonly lag: string; readonly rejected?: string };
}

async function health(): Promise<Health> {
  const [ready, metrics] = await Promise.all([fetch('health/ready'), fetch('metrics').then((answer) => answer.text())]);
  const { problems } = (await ready.json()) as Health;
  const metric = (name: string): string | undefined => new RegExp(`^elnota_${name} (\\d+)$`, 'm').exec(metrics)?.[1];
  const lag = metric('consumer_lag_records');
  return { problems, kafka: lag === undefined ? undefined : { lag, rejected: metric('rejected_records_total') } };
}

/** `lacks` are the details that the law asks for and the document was issued without. */
async function file(number: string, format: 'pdf' | 'ubl'): Promise<{ blob: Blob; lacks: string }> {
  const response = await send(`documents/${segment(number)}/${format}`);
  return { blob: await response.blob(), lacks: decodeURIComponent(response.headers.get('elnota-lacks') ?? '') };
}

export const api = {
  me: () => get<Identity>('me'),
  health,
  companies: () => get<Company[]>('companies'),
  tariffs: () => get<TariffSummary[]>('tariffs'),
  monthEnd: (period?: string) => get<MonthEnd>('month-end', { period }),
  holds: (filter: HoldFilter) => get<Paged<NamedHold>>('month-end/holds', filter),
  notices: (filter: NoticeFilter) => get<Paged<ListedNotice>>('notices', filter),
  contracts: (filter: ContractFilter) => get<Paged<ListedContract>>('contracts', filter),
  contract: (id: string) => get<ShownContract>(`contracts/${segment(id)}`),
  advice: (contract: string, year: number) => get<Advice>('advice', { contract, year }),
  peaks: (point: string) => get<MonthPeaks[]>(`points/${segment(point)}/peaks`),
  curve: (point: string, days: ShowLoadCurve['request']) => get<LoadCurve>(`points/${segment(point)}/curve`, days),
  documents: (filter: DocumentFilter) => get<Paged<Document>>('documents', filter),
  document: (number: string) => get<Document>(`documents/${segment(number)}`),
  explanation: (number: string) => get<Explained>(`documents/${segment(number)}/explanation`),
  replay: (customer: string, asOf?: string) => get<Replayed>(`customers/${segment(customer)}/replay`, { asOf }),
  file,
  preview: (options: SettleOptions) => get<Settled>('settlements/preview', options),

  settle: (options: SettleOptions) => post<Settled>('settlements', options),
  approve: (approvals: Approval[], reason?: string) => post<Approval[]>('approvals', { approvals, reason }),
  estimate: (request: EstimateReadings['request']) => post<EstimationReport>('estimates', request),
  acknowledge: (ids: string[]) => post<{ acknowledged: number }>('notices/acknowledge', { ids }),
  onContract: (id: string, action: 'hold' | 'release', fields: object) =>
    post(`contracts/${segment(id)}/${action}`, fields),
  onPeriod: (of: OfPeriod, action: 'waive' | 'unwaive' | 'lines' | `lines/${number}/remove`, fields: object) =>
    post(`contracts/${segment(of.contract)}/periods/${of.period}/${action}`, fields),
};
