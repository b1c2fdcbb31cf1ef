import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Decimal, inTurn, decimal, NotFound, parse, quoted, text, unique } from '#basics';
import { yearOf } from '#calendar';
import { runsIn } from '#contracts';
import { Store } from '#event-store';
import { productionAmong } from '#rating';
import { CalculationFailed, companyOf, isParameter, parametersSchema, type PriceList } from '#tariffs';
import { loadHistories } from './load-histories';
import {
  type Alternative,
  alternativeSchema,
  alternativeTo,
  costed,
  costedSchema,
  obstaclesTo,
  warningsOf,
  withCheapestTerms,
} from './rules/comparison';
import { channelOf, type History } from './rules/history';
import { holidayWarnings } from './rules/timeless-prices';
import { WhatIf } from './rules/what-if';
import { aboutSchema, findSubject, type Subject, subjectSchema } from './subject';

const MAX_NAMED_TARIFFS = 100;

export const compareSchema = subjectSchema.extend({
  /** By default every tariff of the contract's direction. */
  tariffs: z.array(text(170)).max(MAX_NAMED_TARIFFS).optional(),
  company: text(80).optional(),
  subscribedKw: decimal.optional(),
  subscribedWinterKw: decimal.optional(),
  /** Values for parameters that tariffs declare, each as NAME=VALUE. */
  parameters: z.array(z.string().regex(/^\w+=/, 'must be written NAME=VALUE')).max(MAX_NAMED_TARIFFS).optional(),
  /** Also bills the tariffs that the point does not qualify for, with the reason as a warning. */
  anyway: z.boolean().optional(),
});
export type CompareRequest = z.infer<typeof compareSchema>;

export const comparisonSchema = aboutSchema.extend({
  current: costedSchema.nullable().describe('Null if the point has no contract.'),
  alternatives: z.array(alternativeSchema).describe("The point's own company first, and the cheapest first."),
  leftOut: z.array(z.object({ tariff: z.string(), reason: z.string() })),
});
export type Comparison = z.infer<typeof comparisonSchema>;

/** Bills a year of a point's readings on other tariffs or terms. Stores nothing. */
export class CompareTariffs extends Query<Comparison> {
  constructor(readonly request: CompareRequest) {
    super();
  }
}

function tariffsAskedFor({ contract, prices }: Subject, request: CompareRequest): string[] {
  const { tariffs = [], company, subscribedKw, subscribedWinterKw } = request;
  const unknown = tariffs.find((id) => prices.versionsOf(id).length === 0);
  if (unknown !== undefined) throw new NotFound(`there is no tariff ${quoted(unknown)}`, ['tariffs']);
  if (tariffs.length > 0) return unique(tariffs);
  const ofCompany = prices.tariffIds.filter((id) => (company ?? companyOf(id)) === companyOf(id));
  if (ofCompany.length === 0) throw new NotFound(`there is no tariff of the company ${quoted(company)}`, ['company']);
  const channel = channelOf(prices, contract.tariff);
  const hasNewTerms = (subscribedKw ?? subscribedWinterKw ?? request.parameters) !== undefined;
  return ofCompany.filter((id) => channelOf(prices, id) === channel && (hasNewTerms || id !== contract.tariff));
}

function parametersAskedFor({ parameters = [] }: CompareRequest, prices: PriceList): Record<string, string> {
  const pairs = parameters.map((pair) => pair.split(/=(.*)/s, 2) as [string, string]);
  const [unknown] = pairs.find(([name]) => !prices.declaredParameters.includes(name)) ?? [];
  if (unknown !== undefined) throw new NotFound(`no tariff declares the parameter ${quoted(unknown)}`, ['parameters']);
  return parse(parametersSchema, Object.fromEntries(pairs), 'parameters', ['parameters']);
}

/** Without a parameter of its own, a tariff would look cheaper than it is. */
function lackOfParameter({ ratedMonths }: WhatIf): string | undefined {
  const [name] = ratedMonths.flatMap(({ tariff, terms }) =>
    tariff.parameters.filter((one) => !isParameter(one) && tariff.lacks(terms, one)),
  );
  return name && `it needs the parameter ${name}; give a value, as in ${name}=1, to have it compared`;
}

async function compare(
  subject: Subject,
  history: History,
  tariffs: readonly string[],
  request: CompareRequest,
): Promise<Comparison> {
  const { contract, onPoint, prices, about } = subject;
  const own = contract.tariff ? new WhatIf(contract, prices, history, about) : undefined;
  const current = own ? costed(own) : null;
  const stated = parametersAskedFor(request, prices);
  const ownWarnings = own ? warningsOf(own) : [];
  const production = productionAmong(onPoint, prices);
  const hasConsumptionContract = onPoint.some((other) => !production.includes(other) && runsIn(other, about.from));

  const judge = async (tariff: string): Promise<Alternative | Comparison['leftOut'][number]> => {
    const first = prices.versionsOf(tariff)[0]?.definition;
    const direction = own?.tariff.definition.direction ?? 'consumption';
    if (first?.direction !== direction) return { tariff, reason: `it is not for ${direction}` };
    if (first.from > about.from)
      return { tariff, reason: `it starts in ${first.from}; ask for that month's prices to have it compared` };
    const { whatIf, chosen } = await withCheapestTerms(
      new WhatIf({ ...contract, tariff }, prices, history, about).subscribing(request).stating(stated),
    );
    const obstacles = obstaclesTo(whatIf, {
      connection: own?.tariff.definition.connection,
      hasConsumptionContract,
      named: tariff === contract.tariff || (request.tariffs?.includes(tariff) ?? false),
    });
    // Without its prices a tariff would look cheaper than it is.
    const unpriced = whatIf.holds.find(
      ({ reason, month, detail }) =>
        reason === 'missing-price' && prices.taxIn(month) && !ownWarnings.some((own) => own.includes(detail)),
    );
    const reason = lackOfParameter(whatIf) ?? (request.anyway ? undefined : obstacles[0]) ?? unpriced?.detail;
    if (reason !== undefined) return { tariff, reason };
    const warnings = [
      ...obstacles.map((obstacle) => `The point does not qualify: ${obstacle}.`),
      ...warningsOf(whatIf).filter((warning) => !ownWarnings.includes(warning)),
      ...holidayWarnings(whatIf.tariff.definition, yearOf(about.from)),
    ];
    return alternativeTo(current, whatIf, { chosen, warnings });
  };
  const judged = await inTurn(tariffs, async (tariff) => {
    try {
      return await judge(tariff);
    } catch (error) {
      if (error instanceof CalculationFailed) return { tariff, reason: error.message };
      throw error;
    }
  });
  return {
    ...about,
    warnings: [...about.warnings, ...ownWarnings],
    current,
    alternatives: judged
      .filter((one) => 'total' in one)
      .sort((a, b) => Number(a.otherCompany) - Number(b.otherCompany) || new Decimal(a.total).comparedTo(b.total)),
    leftOut: judged.filter((one) => 'reason' in one),
  };
}

@QueryHandler(CompareTariffs)
export class CompareTariffsHandler implements IQueryHandler<CompareTariffs> {
  constructor(private readonly store: Store) {}

  async execute(query: CompareTariffs): Promise<Comparison> {
    const request = parse(compareSchema, query.request);
    const loaded = await this.store.read(async (sql) => {
      const subject = await findSubject(sql, request);
      const { contract, prices, about } = subject;
      const tariffs = tariffsAskedFor(subject, request);
      const versions = [contract.tariff, ...tariffs].flatMap((id) => prices.versionsOf(id));
      const historyOf = await loadHistories(sql, this.store.log, [about.point], yearOf(about.from), versions);
      return [subject, historyOf(about.point), tariffs] as const;
    });
    return compare(...loaded, request);
  }
}
