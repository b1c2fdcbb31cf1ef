import { Module } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, type ICommandHandler, QueryBus } from '@nestjs/cqrs';
import { type Caller, type Entry, present, ValidationError } from '#basics';
import { addMonths, monthsBetween } from '#calendar';
import { ContractsModule, ImportContracts, ListContracts } from '#contracts';
import { type Document, ImportCompanies, InvoicingModule, ListCompanies, ListDocuments, Settle } from '#invoicing';
import { ImportInstallations, ImportPoints, type MasterDataFile, MasterDataModule } from '#master-data';
import { MeteringModule, RecordReadings } from '#metering';
import { companyDetails, CONTRACTS, INSTALLATIONS, POINTS, sentAfter, SHOWN_CONTRACT, YEAR } from './rules/story';

/** Plays a year of made-up customers into a store, month by month, and gives a December invoice. */
export class PlayDemo extends Command<Document> {
  constructor(
    readonly seed: string,
    /** Sets the store's clock, so that the year's events are dated as if they had happened. */
    readonly setClock: (ms: number) => void,
    readonly caller: Caller,
  ) {
    super();
  }
}

function entries(values: readonly unknown[]): Entry[] {
  return values.map((value) => ({ place: 'the demo', value }));
}

function fileOf(values: readonly unknown[]): MasterDataFile {
  return { source: { name: 'the demo', bytes: [Buffer.from(JSON.stringify(values))] } };
}

@CommandHandler(PlayDemo)
class PlayDemoHandler implements ICommandHandler<PlayDemo> {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  async execute(command: PlayDemo): Promise<Document> {
    const december = async (): Promise<Document | undefined> =>
      (await this.queries.execute(new ListDocuments({ contract: SHOWN_CONTRACT, period: `${YEAR}-12` }))).items.at(-1);
    const { items } = await this.queries.execute(new ListContracts());
    const isDemo = items.some(({ customerDetails }) => customerDetails.name === CONTRACTS[0]?.customer.name);
    if (items.length > 0 && !isDemo)
      throw new ValidationError('not-allowed', 'this store has contracts of its own, and the demo needs one to itself');
    if (!(await december())) await this.play(command);
    return present(await december(), 'the December invoice');
  }

  private async play({ seed, setClock, caller }: PlayDemo): Promise<void> {
    setClock(Date.parse(`${YEAR - 1}-11-15T09:00Z`));
    const companies = await this.queries.execute(new ListCompanies());
    await this.commands.execute(new ImportCompanies(entries(companies.map(companyDetails)), caller));
    await this.commands.execute(new ImportPoints(fileOf(POINTS), caller));
    await this.commands.execute(new ImportInstallations(fileOf(INSTALLATIONS), caller));
    await this.commands.execute(new ImportContracts(entries(CONTRACTS), caller));
    for (const [count, month] of monthsBetween(`${YEAR}-01`, `${YEAR}-12`).entries()) {
      const receivedAtMs = Date.parse(`${addMonths(month, 1)}-01T03:00Z`);
      setClock(receivedAtMs);
      const readings = sentAfter(month, seed);
      const deliveries = readings.map((reading, part) => ({ id: `demo:${month}:${part}`, receivedAtMs, reading }));
      await this.commands.execute(new RecordReadings(deliveries, { actor: 'head-end' }));
      setClock(Date.parse(`${addMonths(month, 1)}-03T06:00Z`));
      await this.commands.execute(new Settle({ through: month }, { actor: caller.actor }));
      caller.progress?.('months billed', count + 1, 12);
    }
  }
}

@Module({ imports: [MeteringModule, MasterDataModule, ContractsModule, InvoicingModule], providers: [PlayDemoHandler] })
export class DemoModule {}
