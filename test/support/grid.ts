import type { Progress } from '#basics';
import { HOUR_MS, hoursIn, monthsBetween, spanOfMonth } from '#calendar';
import { ContractsModule, ImportContracts } from '#contracts';
import { type Elnota, openStore, startElnota } from '#elnota';
import type { LoggedEvent } from '#event-store';
import { InvoicingModule, ListDocuments, Settle, type SettleOptions } from '#invoicing';
import { type Channel, MeteringModule, type Quality, RecordReadings } from '#metering';
import { TariffsModule } from '#tariffs';
import { scratchPath } from './scratch';

export const clerk = { actor: 'clerk' };

const opened: Elnota[] = [];
afterEach(() => Promise.all(opened.splice(0).map((elnota) => elnota.close())));

/** A business's contract `C` on the point `P`, from New Year 2025, unless the terms say otherwise. */
export function contract(tariff: string, terms: Record<string, unknown> = {}) {
  return {
    id: 'C',
    meteringPoint: 'P',
    tariff,
    customer: { id: 'K', name: 'Exempel AB', business: true },
    from: '2025-01-01',
    ...terms,
  };
}

export const consumer = { customer: { id: 'K', name: 'Exempelhushållet', business: false } };

let deliveries = 0;

/** A grid company's store with a clock that the test sets, and short ways to give it facts. */
export async function grid(path = scratchPath('elnota.db'), log?: LoggedEvent[]) {
  const time = { now: '2027-06-01T12:00:00Z' };
  const store = await openStore({ store: path, clock: () => Date.parse(time.now), bare: log !== undefined });
  await store.log.append(log ?? []);
  const elnota = await startElnota(store, [MeteringModule, TariffsModule, ContractsModule, InvoicingModule]);
  opened.push(elnota);
  const { commands, queries } = elnota;

  async function record(
    point: string,
    startMs: number,
    kw: Partial<Record<Channel, number[]>>,
    quality: Quality = 'measured',
  ) {
    const wh = Object.fromEntries(
      Object.entries(kw).map(([channel, values]) => [channel, values.map((value) => Math.round(value * 1000))]),
    );
    const reading = { point, startMs, minutes: 60 as const, quality, wh };
    await commands.execute(
      new RecordReadings([{ id: `test:${++deliveries}`, receivedAtMs: store.clock(), reading }], clerk),
    );
  }

  async function settle(through: string, options: Partial<SettleOptions> = {}, progress?: Progress) {
    const run = await commands.execute(new Settle({ through, ...options }, { ...clerk, progress }));
    return { ...run, held: [...run.held], outdated: [...run.outdated], previews: run.previews && [...run.previews] };
  }

  const documents = async () => (await queries.execute(new ListDocuments())).items;

  return {
    ...elnota,
    path,
    time,
    documents,
    contracts: (...values: unknown[]) =>
      commands.execute(
        new ImportContracts(
          values.map((value, index) => ({ place: `item ${index + 1}`, value })),
          clerk,
        ),
      ),
    /** The same power in every hour of these months. */
    async steady(first: string, last: string, kw: Partial<Record<Channel, number>>, point = 'P', quality?: Quality) {
      for (const span of monthsBetween(first, last).map(spanOfMonth)) {
        const hours = Object.entries(kw).map(([channel, value]) => [channel, Array(hoursIn(span)).fill(value)]);
        await record(point, span.first * HOUR_MS, Object.fromEntries(hours), quality);
      }
    },
    /** Hours from a time such as `2025-02-12T10`, on normal time. */
    hours: (from: string, kw: Partial<Record<Channel, number[]>>, quality?: Quality) =>
      record('P', Date.parse(`${from}:00+01:00`), kw, quality),
    settle,
    /** What is held, as `2025-01 missing-readings`. */
    held: async (through: string) => (await settle(through)).held.map(({ period, reason }) => `${period} ${reason}`),
    /** The amounts of a period's latest invoice for fees, by code. */
    async lines(period: string) {
      const invoice = (await documents()).findLast(
        (one) => one.period === period && one.kind === 'invoice' && !one.selfBilled,
      );
      return Object.fromEntries(invoice?.lines.map(({ code, amount }) => [code, amount]) ?? []);
    },
  };
}
