/** Does random things to a store in a random order, and keeps its own note of the facts that result. */
import type { Command } from '@nestjs/cqrs';
import { Rebuild } from '#audit';
import { ValidationError } from '#basics';
import { ImportContracts } from '#contracts';
import type { Elnota } from '#elnota';
import { AddManualLine, Approve, HoldContract, ListHolds, SetReviewLimit, Settle, Unwaive, Waive } from '#invoicing';
import { type Delivery, RecordReadings, RetractReadings } from '#metering';
import { companyOf, RepriceTariff, SetEnergyTax } from '#tariffs';
import type { Dice } from './dice';
import { Machine } from './machine';
import { amended, CODES, contractsOn, type ContractTerms, finalReading, messagesOf, MONTHS, pointsOf } from './world';

export const clerk = { actor: 'clerk' };
const reason = 'Simulated';

const importing = (contracts: readonly ContractTerms[]) =>
  new ImportContracts(
    contracts.map((value) => ({ place: value.id, value })),
    clerk,
  );

/** The refusal, if the work meets one. Acts are aimed at random periods, and a contract lacks many of them. */
export async function refusalOf(work: Promise<unknown>): Promise<ValidationError | undefined> {
  try {
    await work;
    return undefined;
  } catch (error) {
    if (error instanceof ValidationError) return error;
    throw error;
  }
}

export class Operator {
  readonly machine: Machine;
  private readonly points;
  private readonly contracts = new Map<string, ContractTerms[]>();
  private readonly waiting: Delivery[];
  private readonly delivered: Delivery[] = [];
  private readonly retracted = new Set<Delivery>();
  private readonly prices: Command<unknown>[] = [];
  private readonly adjustments = new Map<string, Waive | AddManualLine>();
  private readonly disputed = new Set<string>();

  constructor(
    /** A second process on the same store, which is never cut off. */
    private readonly rival: Elnota,
    private readonly dice: Dice,
  ) {
    this.points = pointsOf(dice);
    const messages = dice.shuffled(this.points.flatMap((point) => messagesOf(dice, point)));
    // Most hours come early, so that there are invoices for the rest to correct.
    const early = messages.filter(({ id }) => dice.chance(id.startsWith('whole') ? 0.9 : 0.2));
    this.waiting = [...early, ...messages.filter((message) => !early.includes(message))];
    this.machine = new Machine(rival.store, dice, () =>
      rival.commands.execute(dice.pick([() => this.run(), () => this.run(), () => this.deliveries()])()),
    );
  }

  /** Does one thing. */
  async act(): Promise<unknown> {
    const { dice, machine } = this;
    const [contract, period] = [dice.pick([...this.contracts.values()].flat()), dice.pick(MONTHS)];
    const roll = dice.between(1, 100);
    if (roll <= 18 || !contract) return this.amend();
    if (roll <= 42) return machine.insist(this.deliveries());
    if (roll <= 66) return machine.attempt(this.run());
    if (roll <= 74) return this.approve();
    if (roll <= 80) return this.waive(contract, period);
    if (roll <= 83) return this.addLine(contract, period);
    if (roll <= 89) return this.reprice(contract, period);
    if (roll <= 92) return this.retract();
    if (roll <= 95) return this.dispute(contract.id, !this.disputed.has(contract.id));
    if (roll <= 98) return machine.attempt(new Rebuild(clerk));
    const percent = dice.pick([10, null]);
    return machine.insist(new SetReviewLimit({ company: companyOf(contract.tariff), percent, reason }, clerk));
  }

  /** Brings in what is outstanding, and releases what is disputed. */
  async finish() {
    while (this.waiting.length > 0) await this.machine.insist(this.deliveries());
    for (const contract of this.disputed) await this.dispute(contract, false);
  }

  /** The commands that give a fresh store the same facts, without their history. */
  get finalFacts(): Command<unknown>[] {
    const standing = this.delivered.filter((message) => !this.retracted.has(message));
    const readings = this.points.map(({ id }) =>
      finalReading(
        id,
        standing.filter(({ reading }) => reading.point === id),
      ),
    );
    const contracts = importing([...this.contracts.values()].flat());
    return [...this.prices, contracts, new RecordReadings(readings, clerk), ...this.adjustments.values()];
  }

  private run() {
    return new Settle({ through: this.dice.pick([...MONTHS, ...MONTHS.slice(-1), ...MONTHS.slice(-1)]) }, clerk);
  }

  /** Some new messages, and some that have come before. */
  private deliveries() {
    const news = this.waiting.splice(0, this.dice.between(1, this.delivered.length < 12 ? 8 : 2));
    this.delivered.push(...news);
    const again = Array.from({ length: this.dice.between(0, 2) }, () => this.dice.pick(this.delivered));
    return new RecordReadings(this.dice.shuffled([...news, ...again]), clerk);
  }

  private amend() {
    const point = this.points.find(({ id }) => !this.contracts.has(id)) ?? this.dice.pick(this.points);
    const before = this.contracts.get(point.id);
    const contracts = before ? amended(this.dice, point, before) : contractsOn(this.dice, point);
    this.contracts.set(point.id, contracts);
    return this.machine.insist(importing(contracts));
  }

  private async approve() {
    const { items } = await this.rival.queries.execute(new ListHolds({}));
    const waiting = items.filter((hold) => hold.reason === 'needs-approval' && this.dice.chance(0.8));
    const approvals = waiting.map(({ contract, period }) => ({ contract, period }));
    await refusalOf(this.machine.attempt(new Approve(approvals, reason, clerk)));
  }

  private async waive({ id: contract, tariff }: ContractTerms, period: string) {
    const standing = [...this.adjustments].find(([, act]) => act instanceof Waive && this.dice.chance(0.3));
    if (standing) {
      this.adjustments.delete(standing[0]);
      return refusalOf(this.machine.insist(new Unwaive((standing[1] as Waive).waiver, clerk)));
    }
    const waive = new Waive({ contract, period, code: this.dice.pick(CODES[tariff] ?? []), reason }, clerk);
    if (!(await refusalOf(this.machine.insist(waive)))) this.adjustments.set(JSON.stringify(waive.waiver), waive);
  }

  private async addLine({ id: contract }: ContractTerms, period: string) {
    const [description, amount] = [`Line ${this.dice.between(1, 1e6)}`, this.dice.between(-900, 900) + 0.25];
    const add = new AddManualLine({ contract, period, description, amount, vatPercent: 0, reason }, clerk);
    const refusal = await refusalOf(this.machine.insist(add));
    // A second attempt is refused if the first was stored before it was cut off.
    if (!refusal || refusal.message.includes('already')) this.adjustments.set(description, add);
  }

  private reprice({ tariff }: ContractTerms, from: string) {
    const { dice } = this;
    const command = dice.chance(0.3)
      ? new SetEnergyTax({ from, standard: dice.between(30, 50) }, clerk)
      : new RepriceTariff(tariff, from, { [dice.pick(CODES[tariff] ?? [])]: dice.between(1, 9999) / 100 }, clerk);
    this.prices.push(command);
    return this.machine.insist(command);
  }

  private async retract() {
    const message = this.dice.pick(this.delivered.filter(({ id }) => id.startsWith('extra')));
    if (!message) return;
    this.retracted.add(message);
    const request = { point: message.reading.point, from: '2025-01-01', through: '2026-12-31', delivery: message.id };
    await refusalOf(this.machine.insist(new RetractReadings({ ...request, reason }, clerk)));
  }

  private dispute(contract: string, held: boolean) {
    this.disputed[held ? 'add' : 'delete'](contract);
    return refusalOf(this.machine.insist(new HoldContract({ contract, held, reason }, clerk)));
  }
}
