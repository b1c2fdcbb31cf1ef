import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Decimal, MAX_PAGE, type Paged, paged, type PageRequest } from '#basics';
import { instantText } from '#calendar';
import { Store } from '#event-store';
import {
  capacityKwOf,
  CHANNELS,
  channelsOf,
  findInstallations,
  findOutages,
  findPoints,
  loadAddresses,
  type PerChannel,
} from '#metering';
import { partyDetailsSchema } from '#parties';
import { termsOf } from './amendments';

export const listedPointSchema = z.object({
  id: z.string(),
  address: partyDetailsSchema.shape.address,
  gridArea: z.string().optional(),
  capacityKw: z.string().optional().describe('As it was given, or as the fuse gives it.'),
  fuseA: z.string().optional(),
  sumOf: z.array(z.string()).readonly().optional(),
});
export type ListedPoint = z.infer<typeof listedPointSchema>;

const registersSchema = z.partialRecord(z.enum(CHANNELS), z.string()).optional();

export const listedInstallationSchema = z.object({
  id: z.string(),
  meter: z.string(),
  meteringPoint: z.string(),
  constant: z.string(),
  digits: z.int().optional(),
  from: z.string(),
  until: z.string().optional(),
  opening: registersSchema,
  closing: registersSchema,
  cancelled: z.boolean().optional(),
});
export type ListedInstallation = z.infer<typeof listedInstallationSchema>;

export const listedOutageSchema = z.object({
  id: z.string(),
  meteringPoint: z.string(),
  from: z.string(),
  until: z.string(),
  compensated: z.boolean().optional(),
  annualCost: z.record(z.string(), z.string()).readonly().optional(),
  cancelled: z.boolean().optional(),
});
export type ListedOutage = z.infer<typeof listedOutageSchema>;

/** The registered points, by id. */
export class ListPoints extends Query<Paged<ListedPoint>> {
  constructor(readonly filter: PageRequest & { readonly point?: string; readonly gridArea?: string } = {}) {
    super();
  }
}

/** Installations by id. */
export class ListInstallations extends Query<Paged<ListedInstallation>> {
  constructor(readonly filter: PageRequest & { readonly meter?: string; readonly point?: string } = {}) {
    super();
  }
}

/** Each outage at each of its points. */
export class ListOutages extends Query<Paged<ListedOutage>> {
  constructor(readonly filter: PageRequest & { readonly id?: string; readonly point?: string } = {}) {
    super();
  }
}

function inKwh(registers: PerChannel<number> | undefined): PerChannel<string> | undefined {
  const kwh = channelsOf(registers ?? {}).map(
    ([channel, wh]) => [channel, new Decimal(wh).dividedBy(1000).toFixed()] as const,
  );
  return registers && Object.fromEntries(kwh);
}

@QueryHandler(ListPoints)
export class ListPointsHandler implements IQueryHandler<ListPoints> {
  constructor(private readonly store: Store) {}

  execute({ filter: { after = '', limit = MAX_PAGE, ...criteria } }: ListPoints): Promise<Paged<ListedPoint>> {
    return this.store.read(async (sql) => {
      const found = await findPoints(sql, criteria, after, limit + 1);
      const addressOf = await loadAddresses(
        sql,
        found.map(({ id }) => id),
      );
      const points = found.map((point) => {
        return {
          ...termsOf(point),
          address: addressOf(point.id).at(-1)?.address,
          capacityKw: capacityKwOf(point)?.toString(),
        };
      });
      return paged(points, limit, ({ id }) => id);
    });
  }
}

@QueryHandler(ListInstallations)
export class ListInstallationsHandler implements IQueryHandler<ListInstallations> {
  constructor(private readonly store: Store) {}

  async execute({
    filter: { after = '', limit = MAX_PAGE, ...criteria },
  }: ListInstallations): Promise<Paged<ListedInstallation>> {
    const found = await this.store.read((sql) => findInstallations(sql, criteria, after, limit + 1));
    const installations = found.map(termsOf).map(({ constant, fromMs, untilMs, opening, closing, ...rest }) => {
      const times = { from: instantText(fromMs), until: untilMs === undefined ? undefined : instantText(untilMs) };
      return {
        ...rest,
        constant: new Decimal(constant).toFixed(),
        ...times,
        opening: inKwh(opening),
        closing: inKwh(closing),
      };
    });
    return paged(installations, limit, ({ id }) => id);
  }
}

@QueryHandler(ListOutages)
export class ListOutagesHandler implements IQueryHandler<ListOutages> {
  constructor(private readonly store: Store) {}

  async execute({ filter: { after = '', limit = MAX_PAGE, ...criteria } }: ListOutages): Promise<Paged<ListedOutage>> {
    // No id holds a tab, so it can part the two in a cursor.
    const [id = '', point = ''] = after.split('\t');
    const found = await this.store.read((sql) => findOutages(sql, criteria, [id, point], limit + 1));
    const outages = found.map(termsOf).map(({ fromMs, untilMs, ...rest }) => {
      return { ...rest, from: instantText(fromMs), until: instantText(untilMs) };
    });
    return paged(outages, limit, (outage) => `${outage.id}\t${outage.meteringPoint}`);
  }
}
