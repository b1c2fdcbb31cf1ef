import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Caller, type Entry, parse, placed, ValidationError } from '#basics';
import { Store } from '#event-store';
import { type CompanyInput, companySchema, doubtsAbout, type Logo, logoFrom, storeLogo } from '#parties';
import { decideCompanyImport } from '../rules/decisions/companies';
import { decideOnCompanies, loadCompanies } from './companies';

const MAX_COMPANIES = 500;

const texts = z.array(z.string());
export const companiesImportedSchema = z.object({ changed: texts, unchanged: texts, warnings: texts });
export type CompaniesImported = z.infer<typeof companiesImportedSchema>;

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
    if (entries.length > MAX_COMPANIES)
      throw new ValidationError('limit-exceeded', `holds more than ${MAX_COMPANIES} companies`);
    const [given, logos] = [[] as (Entry & { value: CompanyInput })[], [] as Logo[]];
    for (const { place, path, value: written } of entries) {
      const value = parse(companySchema, written, place, path);
      const refuse = (error: unknown): never => {
        throw placed(error, place, path);
      };
      const logo = typeof value.logo === 'string' ? await logoFrom(value.logo).catch(refuse) : undefined;
      if (logo) logos.push(logo);
      given.push({ place, path, value: logo ? { ...value, logo: logo.id } : value });
    }
    // The logos go first, so that no company is ever without its own, but only once the file is known to be sound.
    if (logos.length > 0) decideCompanyImport(given, await this.store.read(loadCompanies));
    for (const logo of logos) await storeLogo(this.store, logo, caller);
    const { state, events } = await decideOnCompanies(this.store, caller, (before) =>
      decideCompanyImport(given, before),
    );
    const ids = given.map(({ value }) => value.id);
    const changed = events.map(({ data }) => data.id);
    const after = [...state.described, ...events.map(({ data }) => data)];
    return {
      changed,
      unchanged: ids.filter((id) => !changed.includes(id)),
      warnings: ids.flatMap((id) => [
        ...(state.withTariffs.some((company) => company.id === id) ? [] : [`${id} has no tariff yet.`]),
        ...after
          .filter((company) => company.id === id)
          .slice(-1)
          .flatMap(doubtsAbout),
      ]),
    };
  }
}
