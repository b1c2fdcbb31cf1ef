/** The public API as the page uses it. Each result has the type of the command or query that gives it. */
import type { Identity } from '#access/rules';
import type { Advice, AdviseRequest } from '#advice';
import type { Explained, Replayed } from '#audit';
import type { Paged, PageRequest } from '#basics';
import type { ContractFilter, ListedContract } from '#contracts';
import type {
  Found,
  LoadCurve,
  MeterCurve,
  MonthEnd,
  NamedHold,
  NamedHoldFilter,
  ShowLoadCurve,
  SuspectMonth,
} from '#desk';
import type { EstimateReadings, EstimationReport, ListedGap, ListGaps } from '#gaps';
import type { DocumentFilter, DocumentPage, Settled, SettleOptions, ShownContract, StatementFilter } from '#invoicing';
import type { Approval, Document, OfPeriod, Statement } from '#invoicing/rules';
import type { ListedInstallation, ListedOutage, ListedPoint } from '#master-data';
import type { DeliveredValues, RetractReadings, UnknownMeter } from '#metering';
import type { ListedNotice, NoticeFilter } from '#notices';
import type { Company } from '#parties/rules';
import type { MonthPeaks } from '#rating';
import type { TariffSummary } from '#tariffs';
import { asJob, get, post, send } from './requests';
import { queryText } from './routing';

/** A browser would resolve the ids `.` and `..` as paths, so they get a space in front, which the API trims. */
const segment = (id: string): string => encodeURIComponent(/^\.\.?$/.test(id) ? ` ${id}` : id);

export interface Health {
  /** What keeps the service from being ready, by worker. */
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

export interface FileAddress {
  readonly among: 'documents' | 'statements';
  readonly number: string;
  readonly format: 'pdf' | 'ubl';
}

/** `lacks` are the details that the law asks for and the document was issued without. */
async function file({ among, number, format }: FileAddress): Promise<{ blob: Blob; lacks: string }> {
  const response = await send(`${among}/${segment(number)}/${format}`);
  return { blob: await response.blob(), lacks: decodeURIComponent(response.headers.get('elnota-lacks') ?? '') };
}

type PeriodAction = 'waive' | 'unwaive' | 'unapprove' | 'stand' | 'stand/withdraw' | 'lines' | `lines/${number}/remove`;
type OfPoint = PageRequest & { readonly point: string };

export const api = {
  me: () => get<Identity>('me'),
  health,
  companies: () => get<Company[]>('companies'),
  tariffs: () => get<TariffSummary[]>('tariffs'),
  lookUp: (text: string) => get<Found>('look-up', { text }),
  monthEnd: (period?: string) => get<MonthEnd>('month-end', { period }),
  holds: (filter: NamedHoldFilter) => get<Paged<NamedHold>>('month-end/holds', filter),
  notices: (filter: NoticeFilter) => get<Paged<ListedNotice>>('notices', filter),
  contracts: (filter: ContractFilter) => get<Paged<ListedContract>>('contracts', filter),
  contract: (id: string) => get<ShownContract>(`contracts/${segment(id)}`),
  advice: (request: AdviseRequest) => get<Advice>('advice', request),
  points: (filter: OfPoint) => get<Paged<ListedPoint>>('points', filter),
  installations: (filter: OfPoint) => get<Paged<ListedInstallation>>('installations', filter),
  outages: (filter: OfPoint) => get<Paged<ListedOutage>>('outages', filter),
  peaks: (point: string, contract?: string) => get<MonthPeaks[]>(`points/${segment(point)}/peaks`, { contract }),
  curve: (point: string, days: ShowLoadCurve['request']) => get<LoadCurve>(`points/${segment(point)}/curve`, days),
  meterCurve: (meter: string, days: object) => get<MeterCurve>(`meters/${segment(meter)}/curve`, days),
  suspects: (page: PageRequest) => get<Paged<SuspectMonth>>('suspects', page),
  gaps: (request: ListGaps['request']) => get<Paged<ListedGap>>('gaps', request),
  unknownMeters: (page: PageRequest) => get<Paged<UnknownMeter>>('unknown-meters', page),
  documents: (filter: DocumentFilter) => get<DocumentPage>('documents', filter),
  document: (number: string) => get<Document>(`documents/${segment(number)}`),
  explanation: (number: string) => get<Explained>(`documents/${segment(number)}/explanation`),
  statements: (filter: StatementFilter) => get<Paged<Statement>>('statements', filter),
  statement: (number: string) => get<Statement>(`statements/${segment(number)}`),
  replay: (customer: string, asOf?: string) => get<Replayed>(`customers/${segment(customer)}/replay`, { asOf }),
  file,
  preview: (options: SettleOptions) =>
    options.contract === undefined
      ? asJob<Settled>(`settlements/preview${queryText(options)}`)
      : get<Settled>('settlements/preview', options),

  settle: (options: SettleOptions) => asJob<Settled>('settlements', options),
  approve: (approvals: Approval[], reason?: string) => post<Approval[]>('approvals', { approvals, reason }),
  estimate: (request: EstimateReadings['request']) => post<EstimationReport>('estimates', request),
  retract: ({ point, ...request }: RetractReadings['request'] & { point: string }) =>
    post<Record<'retracted' | 'counting', DeliveredValues[]>>(`points/${segment(point)}/retractions`, request),
  install: (installations: object[]) => post('installations', installations),
  acknowledge: (ids: string[]) => post('notices/acknowledge', { ids }),
  onContract: (id: string, action: 'hold' | 'release', fields: object) =>
    post(`contracts/${segment(id)}/${action}`, fields),
  onPeriod: (of: OfPeriod, action: PeriodAction, fields: object) =>
    post(`contracts/${segment(of.contract)}/periods/${of.period}/${action}`, fields),
};
