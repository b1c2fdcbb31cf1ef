import { type IQueryHandler, Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Replay, type Replayed, replayedSchema, sinceErasure, timelineEntrySchema } from '#audit';
import { inTurn, kiloText, type Lazy } from '#basics';
import { hourText, spanOfMonth } from '#calendar';
import { type Contract, runsIn, spanIn, storedContractSchema } from '#contracts';
import { readStream, Store } from '#event-store';
import { CHANNELS, channelsOf, isEstimated, isWhole, loadAddresses, type MeteredMonth, monthsOfPoint } from '#metering';
import { CustomerDescribed, customerStream, partyDetailsSchema, recipientSchema, RecipientSet } from '#parties';

const energy = z.string().optional().describe('In kWh or kVArh. It is left out unless the whole hour has values.');

const hourSchema = z.object({
  at: z.string(),
  activeImport: energy,
  activeExport: energy,
  reactiveImport: energy,
  reactiveExport: energy,
  estimated: z.array(z.enum(CHANNELS)).optional().describe('The channels that were not measured.'),
});

export const customerDataSchema = replayedSchema
  .pick({ customer: true, details: true, documents: true, statements: true, balance: true })
  .extend({
    exportedAt: z.string(),
    detailsOverTime: z
      .array(partyDetailsSchema.extend({ recordedAt: z.string() }))
      .describe('Every name and address that is kept, the present ones last.'),
    recipientsOverTime: z
      .array(recipientSchema.extend({ recordedAt: z.string(), contract: z.string() }))
      .describe("The same for the contracts' own references and invoice addresses."),
    contracts: z.array(
      storedContractSchema.extend({ pointAddress: partyDetailsSchema.shape.address, hours: z.array(hourSchema) }),
    ),
    timeline: z
      .array(timelineEntrySchema.omit({ actor: true, stream: true, revision: true }))
      .describe("Without the names of the staff, which are not the customer's data."),
  });

type ExportedHour = z.infer<typeof hourSchema>;
type CustomerData = z.infer<typeof customerDataSchema>;
type ContractData = CustomerData['contracts'][number];

/** Each contract's hours are loaded only when its turn comes, so the store must stay open until they have been read. */
type LazyCustomerData = Lazy<CustomerData, 'contracts'>;

/** Gives all that is kept about a customer, to hand to them. It has only the hours in which their contracts ran. */
export class ExportCustomer extends Query<LazyCustomerData> {
  constructor(
    readonly customer: string,
    readonly signal?: AbortSignal,
  ) {
    super();
  }
}

function* ownHours(contract: Contract, { month, hours }: MeteredMonth): Generator<ExportedHour> {
  if (!runsIn(contract, month)) return;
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

@QueryHandler(ExportCustomer)
export class ExportCustomerHandler implements IQueryHandler<ExportCustomer> {
  constructor(
    private readonly store: Store,
    private readonly queries: QueryBus,
  ) {}

  async execute({ customer, signal }: ExportCustomer): Promise<LazyCustomerData> {
    const { details, contracts, timeline, documents, statements, balance } = await this.queries.execute(
      new Replay(customer, undefined, signal),
    );
    const own = sinceErasure(await readStream(this.store.log, customerStream(customer)));
    const [described, recipients] = [CustomerDescribed.among(own), RecipientSet.among(own)];
    return {
      customer,
      exportedAt: new Date(this.store.clock()).toISOString(),
      details,
      detailsOverTime: described.map(({ event, data }) => ({ recordedAt: event.recordedAt, ...data.details })),
      recipientsOverTime: recipients.map(({ event: { recordedAt }, data }) => ({
        recordedAt,
        contract: data.contract,
        ...data.recipient,
      })),
      balance,
      timeline: timeline.map(({ actor, stream, revision, ...entry }) => entry),
      documents,
      statements,
      contracts: this.withHours(contracts),
    };
  }

  private async *withHours(contracts: Replayed['contracts']): AsyncGenerator<ContractData> {
    for (const contract of contracts) {
      const { meteringPoint } = contract;
      const months = await this.store.read((sql) => monthsOfPoint(sql, meteringPoint));
      const addressOf = await this.store.read((sql) => loadAddresses(sql, [meteringPoint]));
      const hours = await inTurn(months, (month) => [...ownHours(contract, month)]);
      yield { ...contract, pointAddress: addressOf(meteringPoint).at(-1)?.address, hours: hours.flat() };
    }
  }
}
