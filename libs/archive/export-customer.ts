import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { Replay, type Replayed, type Said, sinceErasure } from '#audit';
import { kiloText } from '#basics';
import { hourText, spanOfMonth } from '#calendar';
import { type Contract, runsIn, spanIn } from '#contracts';
import { readStream, Store } from '#event-store';
import {
  type Channel,
  channelsOf,
  isEstimated,
  isWhole,
  type MeteredMonth,
  monthsOfPoint,
  type PerChannel,
} from '#metering';
import { CustomerDescribed, customerStream, type Party } from '#parties';

/** The kWh or kVArh of each channel that has the whole hour, and which of them were not measured. */
export type ExportedHour = { at: string; estimated?: Channel[] } & PerChannel<string>;

export interface CustomerData extends Pick<Replayed, 'customer' | 'details' | 'documents' | 'balance'> {
  readonly exportedAt: string;
  /** Every name and address that is kept, the present ones last. */
  readonly detailsOverTime: readonly (Party & { readonly recordedAt: string })[];
  readonly contracts: readonly (Contract & { readonly hours: readonly ExportedHour[] })[];
  /** Without the names of the staff, which are not the customer's data. */
  readonly timeline: readonly (Said & { readonly at: string })[];
}

/** All that is kept about a customer, to hand to them. Of a point's hours it has only their own contracts'. */
export class ExportCustomer extends Query<CustomerData> {
  constructor(readonly customer: string) {
    super();
  }
}

function* ownHours(contract: Contract, months: readonly MeteredMonth[]): Generator<ExportedHour> {
  for (const { month, hours } of months.filter((metered) => runsIn(contract, metered.month))) {
    const { first, end } = spanIn(contract, month);
    for (let hour = first; hour < end; hour++) {
      const index = hour - spanOfMonth(month).first;
      const whole = channelsOf(hours).filter(([, { state }]) => isWhole(state[index] ?? 0));
      const row: ExportedHour = { at: hourText(hour) };
      for (const [channel, { wh, state }] of whole) {
        row[channel] = kiloText(wh[index] ?? 0);
        if (isEstimated(state[index] ?? 0)) (row.estimated ??= []).push(channel);
      }
      if (whole.length > 0) yield row;
    }
  }
}

@QueryHandler(ExportCustomer)
export class ExportCustomerHandler implements IQueryHandler<ExportCustomer> {
  constructor(
    private readonly store: Store,
    private readonly queries: QueryBus,
  ) {}

  async execute({ customer }: ExportCustomer): Promise<CustomerData> {
    const { details, contracts, timeline, documents, balance } = await this.queries.execute(new Replay(customer));
    const withHours: CustomerData['contracts'][number][] = [];
    for (const contract of contracts) {
      const months = await this.store.read((sql) => monthsOfPoint(sql, contract.meteringPoint));
      withHours.push({ ...contract, hours: [...ownHours(contract, months)] });
    }
    const described = CustomerDescribed.among(sinceErasure(await readStream(this.store.log, customerStream(customer))));
    return {
      customer,
      exportedAt: new Date(this.store.clock()).toISOString(),
      details,
      detailsOverTime: described.map(({ event, data }) => ({ recordedAt: event.recordedAt, ...data.details })),
      balance,
      timeline: timeline.map(({ actor, stream, revision, ...entry }) => entry),
      documents,
      contracts: withHours,
    };
  }
}
