import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Caller, type Entry, indexBy, parse, ValidationError } from '#basics';
import { chain, retryOnConflict, Store } from '#event-store';
import { type Company, CompanyDescribed, companySchema, doubtsAbout, updated } from '#parties';
import { companyOf, loadPriceList } from '#tariffs';
import { loadSeries } from '../ledger/ledger.projection';
import { loadCompanies } from './load-companies';

const MAX_COMPANIES = 500;

export interface CompaniesImported {
  readonly changed: readonly string[];
  readonly unchanged: readonly string[];
  readonly warnings: readonly string[];
}

/** Sets grid companies' details. A field that is left out stays as it was, and a null clears it. */
export class ImportCompanies extends Command<CompaniesImported> {
  constructor(
    readonly entries: readonly Entry[],
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportCompanies)
export class ImportCompaniesHandler implements ICommandHandler<ImportCompanies> {
  constructor(private readonly store: Store) {}

  async execute({ entries, caller }: ImportCompanies): Promise<CompaniesImported> {
    if (entries.length > MAX_COMPANIES) throw new ValidationError('TODO', `holds more than ${MAX_COMPANIES} companies`);
    const given = entries.map(({ place, value }) => ({ place, input: parse(companySchema, value, place) }));
    return retryOnConflict(async () => {
      const [{ head, described }, series, prices] = await this.store.read(
        async (sql) => [await loadCompanies(sql), await loadSeries(sql, ['']), await loadPriceList(sql)] as const,
      );
      const before = indexBy(described, ({ id }) => id);
      const companies = given.map(({ input }): Company => updated(before.get(input.id), input));
      const prefixes = [
        ...series.map(({ company, prefix }) => ({ id: company, numberPrefix: prefix })),
        ...indexBy([...described, ...companies], ({ id }) => id).values(),
      ];
      for (const [index, { id, numberPrefix }] of companies.entries()) {
        const refuse = (cause: string): ValidationError =>
          new ValidationError('TODO', `${given[index]?.place ?? id}: ${cause}`);
        const twin = given.slice(0, index).find(({ input }) => input.id === id);
        if (twin) throw refuse(`id: ${id} is given twice, first in ${twin.place}`);
        const inUse = series.find(({ company }) => company === id)?.prefix;
        if (inUse && numberPrefix && inUse !== numberPrefix)
          throw refuse(`numberPrefix: ${id} has issued documents as ${inUse}, and its series must go on`);
        const rival = prefixes.find(
          (other) =>
            other.id !== id && numberPrefix && other.numberPrefix?.toUpperCase() === numberPrefix.toUpperCase(),
        );
        if (rival) throw refuse(`numberPrefix: ${String(numberPrefix)} belongs to ${rival.id}`);
      }
      const changed = companies.filter((company) => JSON.stringify(company) !== JSON.stringify(before.get(company.id)));
      await this.store.log.append(
        chain(
          head,
          changed.map((company) => CompanyDescribed.draft(company)),
          this.store.stamp(caller),
        ),
      );
      const withTariffs = prices.tariffIds.map(companyOf);
      return {
        changed: changed.map(({ id }) => id),
        unchanged: companies.filter((company) => !changed.includes(company)).map(({ id }) => id),
        warnings: companies.flatMap((company) => [
          ...(withTariffs.includes(company.id) ? [] : [`${company.id} has no tariff yet.`]),
          ...doubtsAbout(company),
        ]),
      };
    });
  }
}
