/**
 * What should have been billed, worked out from scratch from plain maps of what the world has sent. It shares no code
 * with Elnota, so that a fault in Elnota's rules is not repeated here. It has no log, no corrections and no caches.
 */
import type { InstallationTerms } from '../meters';
import type { ContractTerms, Message, OutageTerms } from '../world';
import {
  type Channel,
  cost,
  daysInMonth,
  Decimal,
  energy,
  FIRST_PRICES,
  type Hour,
  type Month,
  PRICE_SHEETS,
  rounded,
  type Version,
} from './price-sheets';
import { hoursFromRegisters } from './registers';

const HOUR_MS = 3_600_000;
const NORTHERN_DEDUCTION_ORE = 9.6;

interface OfPeriod {
  readonly contract: string;
  readonly period: string;
}

/** An amount that a customer should owe, or be owed if it is self-billed. VAT and the total are for the whole period. */
export interface Amount extends OfPeriod {
  readonly customer: string;
  readonly selfBilled: boolean;
  readonly month?: string;
  readonly code: string;
  readonly amount: Decimal | string;
}

class MissingHour extends Error {}

const isProduction = ({ tariff }: ContractTerms) => tariff.includes('prod');
const runsOn = ({ cancelled, from, through }: ContractTerms, day: string) =>
  !cancelled && from <= day && day <= through;
const dayOf = (month: string, day: number) => `${month}-${String(day).padStart(2, '0')}`;

/** The entry with the latest first month that is not after this month. */
function inForce<T>(byFirstMonth: ReadonlyMap<string, T>, month: string): T {
  const firstMonths = [...byFirstMonth.keys()].filter((from) => from <= month);
  return byFirstMonth.get(firstMonths.sort().at(-1)!)!;
}

function termsIn(contract: ContractTerms, month: string) {
  const changes = contract.changes.filter(({ from }) => from <= dayOf(month, 1));
  return Object.assign({ energyTax: 'standard', vatLiable: contract.customer.business }, contract, ...changes) as {
    energyTax: string;
    vatLiable: boolean;
    subscribedKw: number;
  };
}

/** A contract that changes tariff is billed as two contracts would be. */
function partsOf(contract: ContractTerms): ContractTerms[] {
  const change = contract.changes.find(({ tariff }) => tariff);
  const whole = { ...contract, changes: contract.changes.filter((one) => one !== change) };
  if (!change || change.from > contract.through) return [whole];
  if (change.from <= contract.from) return [{ ...whole, tariff: change.tariff! }];
  const dayBefore = new Date(Date.parse(change.from) - 24 * HOUR_MS).toISOString().slice(0, 10);
  return [
    { ...whole, through: dayBefore },
    { ...whole, from: change.from, tariff: change.tariff! },
  ];
}

/** Both 2025 and 2026 have 1 200 kr as the least step. */
function compensation({ from, until, annualCost, cancelled }: OutageTerms, contract: ContractTerms) {
  const [hours, cost] = [(Date.parse(until) - Date.parse(from)) / HOUR_MS, annualCost[contract.id]];
  const day = new Date(Date.parse(from) + HOUR_MS).toISOString().slice(0, 10);
  if (cancelled || hours < 12 || !cost || !runsOn(contract, day)) return 0;
  const further = Math.ceil((hours - 24) / 24);
  return Math.min(3 * cost, Math.max(cost / 8, 1200) + Math.max(0, further) * Math.max(cost / 4, 1200));
}

type PartMonth = Month & { part: ContractTerms };

export class Model {
  /** The contracts of each point. */
  readonly contracts = new Map<string, ContractTerms[]>();
  readonly delivered = new Set<Message>();
  installations: readonly InstallationTerms[] = [];
  readonly retracted = new Set<Message>();
  /** Each tariff's versions, and the energy tax in öre per kWh, by their first month. */
  readonly versions = new Map(
    Object.entries(FIRST_PRICES).map(([tariff, prices]) => [tariff, new Map<string, Version>([['', { prices }]])]),
  );
  readonly taxOre = new Map(Object.entries({ '2025-01': 43.9, '2026-01': 36 }));
  readonly waivers = new Map<string, OfPeriod & { code: string }>();
  readonly manualLines = new Map<string, OfPeriod & { amount: number }>();
  /** Powers of the year before, in W, by contract and name. Once one is here, no later reading changes it. */
  readonly fixedWatts = new Map<string, number>();
  /** The outage of each point. */
  readonly outages = new Map<string, OutageTerms>();
  /** The period that pays each contract's compensation, which depends on what had been invoiced when the outage came. */
  readonly compensatedIn = new Map<string, string>();

  constructor(private readonly months: readonly string[]) {}

  reprice(tariff: string, from: string, prices: Version['prices']) {
    const versions = this.versions.get(tariff)!;
    const before = inForce(versions, from);
    versions.set(from, { ...before, prices: { ...before.prices, ...prices } });
  }

  /** Every period of every contract is either held for a missing hour, or has its amounts. */
  bill(): { held: OfPeriod[]; amounts: Amount[] } {
    const [held, amounts] = [[] as OfPeriod[], [] as Amount[]];
    for (const [point, contracts] of this.contracts) {
      const whAt = this.hoursOf(point);
      for (const contract of contracts) {
        const months = partsOf(contract).flatMap((part) =>
          this.monthsOf(part, whAt).map((month) => ({ ...month, part })),
        );
        const billed = months.filter(({ name }) => dayOf(name, 1) >= (contract.billFrom ?? ''));
        const endsPeriod = (month: Month, index: number) =>
          month.name !== billed[index + 1]?.name &&
          (contract.billing !== 'bimonthly' || +month.name.slice(5) % 2 === 0 || month === billed.at(-1));
        const outage = this.outages.get(point);
        const isOwed = billed.length > 0 && outage !== undefined && compensation(outage, contract) > 0;
        if (isOwed !== billed.some(({ name }) => name === this.compensatedIn.get(contract.id)))
          throw new Error(`${contract.id} should ${isOwed ? '' : 'not '}be compensated in one of its periods`);
        while (billed.length > 0) {
          const inPeriod = billed.splice(0, billed.findIndex(endsPeriod) + 1);
          const period = inPeriod.at(-1)!.name;
          try {
            amounts.push(...this.invoices(contract, period, inPeriod));
          } catch (error) {
            if (!(error instanceof MissingHour)) throw error;
            held.push({ contract: contract.id, period });
          }
        }
      }
    }
    return { held, amounts };
  }

  /** Every message covers whole hours. So each hour is laid over those that rank below it, and the best one stays. */
  private hoursOf(point: string) {
    const installations = this.installations.filter(({ meteringPoint }) => meteringPoint === point);
    const ranked = hoursFromRegisters(installations, [...this.delivered]).map((one) => ({
      ...one,
      rank: 1e15 + one.registeredAtMs,
    }));
    for (const { reading } of [...this.delivered].filter(
      (one) => one.reading.point === point && !this.retracted.has(one),
    )) {
      const { startMs, minutes, quality, registeredAtMs } = reading;
      const [perHour, rank] = [60 / minutes, (quality === 'estimated' ? 0 : 1e15) + registeredAtMs];
      for (const [channel, values] of Object.entries(reading.wh) as [Channel, (number | null)[]][]) {
        for (let hour = 0; hour < values.length / perHour; hour++) {
          const parts = values.slice(hour * perHour, (hour + 1) * perHour);
          const wh = parts.reduce<number>((total, part) => total + (part ?? NaN), 0);
          if (!Number.isNaN(wh)) ranked.push({ channel, hour: startMs / HOUR_MS + hour, wh, registeredAtMs, rank });
        }
      }
    }
    const outage = this.outages.get(point);
    for (const channel of outage && !outage.cancelled ? new Set(ranked.map((one) => one.channel)) : [])
      for (let ms = Date.parse(outage!.from); ms < Date.parse(outage!.until); ms += HOUR_MS)
        ranked.push({ channel, hour: ms / HOUR_MS, wh: 0, registeredAtMs: 0, rank: 1e15 });
    const hours = { activeImport: new Map(), activeExport: new Map(), reactiveImport: new Map() };
    for (const { channel, hour, wh } of ranked.sort((a, b) => a.rank - b.rank)) hours[channel].set(hour, wh);
    return (channel: Channel, hour: number): number => hours[channel].get(hour) ?? NaN;
  }

  private monthsOf(contract: ContractTerms, whAt: (channel: Channel, hour: number) => number): Month[] {
    const months: Month[] = [];
    const firstBilledYear = [contract.from, contract.billFrom ?? ''].sort()[1]!.slice(0, 4);
    for (const name of this.months) {
      const calendar = Array.from({ length: daysInMonth(name) }, (_, at) => at + 1);
      const days = calendar.filter((day) => runsOn(contract, dayOf(name, day)));
      if (days.length === 0) continue;
      const knownHours = (channel: Channel): Hour[] =>
        days.flatMap((number) => {
          const day = dayOf(name, number);
          const midnight = Date.parse(`${day}T00:00+01:00`) / HOUR_MS;
          const isUnmetered = channel === 'reactiveImport' && !contract.reactiveMetered;
          return [...Array(24).keys()].map((hourOfDay) => ({
            day,
            hourOfDay,
            wh: isUnmetered ? 0 : whAt(channel, midnight + hourOfDay),
          }));
        });
      months.push({
        name,
        days,
        version: inForce(this.versions.get(contract.tariff)!, name),
        S: 1000 * termsIn(contract, name).subscribedKw,
        W: 1000 * contract.subscribedWinterKw,
        business: contract.customer.business,
        endsYear: name.endsWith('-12') || contract.through.startsWith(name),
        earlier: [...months],
        knownHours,
        hours(channel) {
          const hours = knownHours(channel);
          if (Number.isNaN(energy(hours))) throw new MissingHour();
          return hours;
        },
        hasProductionContract: (day) =>
          this.contracts.get(contract.meteringPoint)!.some((other) => isProduction(other) && runsOn(other, day)),
        lastYear: (power, measure) => {
          if (name.startsWith(firstBilledYear))
            return 1000 * (power === 'lastM' ? contract.preliminaryWinterKw : contract.preliminaryKw);
          const key = `${contract.id} ${power}`;
          if (measure && !this.fixedWatts.has(key)) this.fixedWatts.set(key, measure());
          return this.fixedWatts.get(key) ?? 0;
        },
      });
    }
    return months;
  }

  /** The period's invoice for fees, and its self-billed invoice for compensation. */
  private invoices(contract: ContractTerms, period: string, months: readonly PartMonth[]): Amount[] {
    const isOwn = (act: OfPeriod) => act.contract === contract.id && act.period === period;
    const waived = [...this.waivers.values()].filter(isOwn).map(({ code }) => code);
    const lines = months.flatMap((month) => {
      const { energyTax, vatLiable } = termsIn(month.part, month.name);
      const amounts = PRICE_SHEETS[month.part.tariff]!(month);
      if (!isProduction(contract)) {
        const ore = new Decimal(inForce(this.taxOre, month.name));
        const rate = ore.minus(energyTax === 'northern' ? NORTHERN_DEDUCTION_ORE : 0).dividedBy(100);
        amounts['energy-tax'] = cost(rate, energy(month.hours('activeImport')));
      }
      return Object.entries(amounts)
        .filter(([code]) => !waived.includes(code))
        .map(([code, amount]) => {
          const selfBilled = code.startsWith('grid-benefit');
          return { month: month.name, code, amount: rounded(amount), selfBilled, hasVat: !selfBilled || vatLiable };
        });
    });
    for (const { amount } of [...this.manualLines.values()].filter(isOwn))
      lines.push({ month: period, code: 'manual', amount: new Decimal(amount), selfBilled: false, hasVat: false });
    if (this.compensatedIn.get(contract.id) === period) {
      const amount = new Decimal(-compensation(this.outages.get(contract.meteringPoint)!, contract));
      lines.push({ month: period, code: 'outage-compensation', amount, selfBilled: false, hasVat: false });
    }

    return [false, true].flatMap((selfBilled) => {
      const own = lines.filter((line) => line.selfBilled === selfBilled);
      const netOf = (some: typeof lines) => Decimal.sum(0, ...some.map(({ amount }) => amount));
      const vat = rounded(netOf(own.filter(({ hasVat }) => hasVat)).times(0.25));
      const all = [...own, { code: 'vat', amount: vat }, { code: 'total', amount: netOf(own).plus(vat) }];
      return all.map((line) => ({
        ...line,
        contract: contract.id,
        period,
        customer: contract.customer.id,
        selfBilled,
      }));
    });
  }
}
