import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { uniqBy } from 'es-toolkit/array/uniqBy';
import { z } from 'zod';
import { unique } from '#basics';
import { loadContracts } from '#contracts';
import { Store } from '#event-store';
import { entriesOfNumbers, ledgerStream, loadCompanies, numberOfReference, statementsNumbered } from '#invoicing';
import { loadInstallations, loadPoints, monthsOfPoint } from '#metering';
import { companyOf } from '#tariffs';

export const foundSchema = z.object({
  documents: z.array(z.string()),
  statements: z.array(z.string()),
  meters: z
    .array(z.object({ meter: z.string(), meteringPoint: z.string() }))
    .describe('Each place that it has stood at.'),
  points: z.array(z.string()).describe('Those without a contract.'),
});
export type Found = z.infer<typeof foundSchema>;

/** Finds what a text names exactly, but for spaces and case: a number, an OCR reference, a meter or a point. */
export class LookUp extends Query<Found> {
  constructor(
    readonly text: string,
    readonly company?: string,
  ) {
    super();
  }
}

@QueryHandler(LookUp)
export class LookUpHandler implements IQueryHandler<LookUp> {
  constructor(private readonly store: Store) {}

  execute({ text, company }: LookUp): Promise<Found> {
    const bare = text.replace(/\s/g, '');
    const ids = unique([text, bare].flatMap((one) => [one, one.toUpperCase(), one.toLowerCase()]));
    return this.store.read(async (sql) => {
      const companies = (await loadCompanies(sql)).all.filter(({ id }) => id === (company ?? id));
      const numbers = companies.flatMap(({ numberPrefix: prefix }) => [
        ...(bare.toUpperCase().startsWith(prefix.toUpperCase())
          ? [prefix + bare.slice(prefix.length).toUpperCase()]
          : []),
        ...[numberOfReference(bare, prefix) ?? []].flat(),
      ]);
      const ledgers = companies.map(({ id }) => ledgerStream(id));
      const own = (rows: { stream: string; number: string }[]): string[] =>
        rows.flatMap(({ stream, number }) => (ledgers.includes(stream) ? number : []));

      const installations = (await loadInstallations(sql, 'meter', ids)).filter(({ cancelled }) => !cancelled);
      const contracts = await loadContracts(sql, 'point', [...ids, ...installations.map((one) => one.meteringPoint)]);
      const companiesAt = (point: string): string[] =>
        contracts.flatMap(({ meteringPoint, tariff }) => (meteringPoint === point ? companyOf(tariff) : []));
      const points = (await loadPoints(sql, ids)).map(({ id }) => id);
      for (const id of ids) if ((await monthsOfPoint(sql, id)).length > 0) points.push(id);
      return {
        documents: own(await entriesOfNumbers(sql, numbers)),
        statements: own(await statementsNumbered(sql, numbers)),
        meters: uniqBy(installations, ({ meter, meteringPoint }) => `${meter}\n${meteringPoint}`)
          .filter(({ meteringPoint }) => company === undefined || companiesAt(meteringPoint).includes(company))
          .map(({ meter, meteringPoint }) => ({ meter, meteringPoint })),
        points: company === undefined ? unique(points).filter((point) => companiesAt(point).length === 0) : [],
      };
    });
  }
}
