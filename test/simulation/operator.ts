/** Does random things to a store in a random order, and tells the model each fact that results. */
import { Rebuild } from '#audit';
import { ValidationError } from '#basics';
import { ImportContracts } from '#contracts';
import type { Elnota } from '#elnota';
import {
  AddManualLine,
  Approve,
  Decline,
  HoldContract,
  ImportCompanies,
  ListHolds,
  SetReviewLimit,
  Settle,
  Unwaive,
  Waive,
} from '#invoicing';
import { ImportInstallations, ImportOutages } from '#master-data';
import { FoldReadings, RecordReadings, RetractReadings } from '#metering';
import { companyOf, PublishTariffs, RepriceTariffs, SetEnergyTax } from '#tariffs';
import type { Dice } from './dice';
import { Machine } from './machine';
import { type InstallationTerms, meteredPoint, misregistered } from './meters';
import { Model } from './model/model';
import { CHANGING_TARIFF, FIRST_PRICES, type Measures } from './model/price-sheets';
import {
  amended,
  changingTariff,
  CODES,
  contractsOn,
  type ContractTerms,
  latePeakOf,
  MEANINGS_OF_P,
  measuresOf,
  type Message,
  messagesOf,
  MONTHS,
  outageAt,
  pointsOf,
  wholeReadingsOf,
} from './world';

export const clerk = { actor: 'clerk' };
const reason = 'Simulated';
const MAY_STAND = ['gotene', 'skara'];

const importing = (contracts: readonly ContractTerms[]) =>
  new ImportContracts(
    contracts.map((value) => ({ place: value.id, value })),
    clerk,
  );

/** The refusal, if the work meets one. Acts are aimed at random periods, and a contract lacks many of them. */
async function refusalOf(work: Promise<unknown>): Promise<ValidationError | undefined> {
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
  readonly model = new Model(MONTHS);
  private readonly points;
  /** The meters of the one point that sends raw registers, as they really stood. */
  private readonly installations: InstallationTerms[];
  private readonly waiting: Message[];
  private readonly disputed = new Set<string>();

  constructor(
    /** A second process on the same store, which is never cut off. */
    private readonly rival: Elnota,
    private readonly dice: Dice,
  ) {
    this.points = pointsOf(dice);
    const byMeter = dice.pick(this.points);
    const { installations, readings } = meteredPoint(dice, byMeter);
    this.installations = installations;
    const messages = dice.shuffled(
      this.points.flatMap((point) =>
        messagesOf(dice, point, point === byMeter ? readings : wholeReadingsOf(dice, point)),
      ),
    );
    // Most hours come early, so that there are invoices for the rest to correct.
    const early = messages.filter(({ id }) => dice.chance(id.startsWith('whole') ? 0.9 : 0.2));
    this.waiting = [...early, ...messages.filter((message) => !early.includes(message))];
    this.machine = new Machine(rival.store, dice, () =>
      rival.commands.execute(dice.pick([() => this.run(), () => this.run(), () => this.deliveries()])()),
    );
  }

  /** Publishes the first version of the changing tariff, which its contracts need. */
  start() {
    return this.publish('2025-01', measuresOf(this.dice));
  }

  /** Does one thing. */
  async act(): Promise<unknown> {
    const { dice, machine } = this;
    const [contract, period] = [dice.pick([...this.model.contracts.values()].flat()), dice.pick(MONTHS)];
    const roll = dice.between(1, 100);
    if (roll <= 18 || !contract) return this.amend();
    if (roll <= 22) return machine.attempt(new FoldReadings(clerk));
    if (roll <= 25) return this.strike(contract.meteringPoint);
    if (roll <= 27) return this.setMinimum();
    if (roll <= 42) return machine.insist(this.deliveries());
    if (roll <= 47) return this.registerMeters(dice.chance(0.5));
    if (roll <= 64) return machine.attempt(this.run());
    if (roll <= 66) return this.decline();
    if (roll <= 71) return this.approve();
    if (roll <= 75) return this.publish(period, measuresOf(dice));
    if (roll <= 80) return this.waive(contract, period);
    if (roll <= 83) return this.addLine(contract, period);
    if (roll <= 89) return this.reprice(contract, period);
    if (roll <= 92) return this.retract();
    if (roll <= 95) return this.dispute(contract.id, !this.disputed.has(contract.id));
    if (roll <= 98) return machine.attempt(new Rebuild(clerk));
    const percent = dice.pick([10, null]);
    return machine.insist(new SetReviewLimit({ company: companyOf(contract.tariff), percent, reason }, clerk));
  }

  /**
   * Brings in what is outstanding, and releases what is disputed. Only then does the changing tariff start to bill on
   * last year's power, since the model can tell what an invoice fixes only when no readings are on their way.
   */
  async finish() {
    const { dice } = this;
    while (this.waiting.length > 0) await this.machine.insist(this.deliveries());
    await this.registerMeters(dice.chance(0.8));
    for (const contract of this.disputed) await this.dispute(contract, false);
    const from = dice.pick(MONTHS.filter((month) => month >= '2026'));
    await this.publish(from, { ...measuresOf(dice), P: dice.pick(MEANINGS_OF_P), lastP: true });
  }

  /** Corrects the old year, of which some tariffs have fixed a power. Other invoices may then be left to stand. */
  async correctLastYear() {
    await this.setMinimum();
    const messages = this.points.map((point) => latePeakOf(this.dice, point));
    for (const message of messages) this.model.delivered.add(message);
    return this.machine.insist(new RecordReadings(messages, clerk));
  }

  private run() {
    return new Settle({ through: this.dice.pick([...MONTHS, ...MONTHS.slice(-1), ...MONTHS.slice(-1)]) }, clerk);
  }

  /** Some new messages, and some that have come before. */
  private deliveries() {
    const { delivered } = this.model;
    const news = this.waiting.splice(0, this.dice.between(1, delivered.size < 16 ? 10 : 3));
    for (const message of news) delivered.add(message);
    const again = Array.from({ length: this.dice.between(0, 2) }, () => this.dice.pick([...delivered]));
    return new RecordReadings(this.dice.shuffled([...news, ...again]), clerk, { live: this.dice.chance(0.8) });
  }

  private registerMeters(isRight: boolean) {
    const installations = isRight ? this.installations : misregistered(this.dice, this.installations);
    this.model.installations = installations;
    const source = { name: 'meters.json', bytes: [Buffer.from(JSON.stringify(installations))] };
    return this.machine.insist(new ImportInstallations({ source }, clerk));
  }

  private amend() {
    const point = this.points.find(({ id }) => !this.model.contracts.has(id)) ?? this.dice.pick(this.points);
    const before = this.model.contracts.get(point.id);
    const contracts = before ? amended(this.dice, point, before) : contractsOn(this.dice, point);
    this.model.contracts.set(point.id, contracts);
    return this.machine.insist(importing(contracts));
  }

  private async approve() {
    const { items } = await this.rival.queries.execute(new ListHolds({}));
    const waiting = items.filter((hold) => hold.reason === 'needs-approval' && this.dice.chance(0.8));
    const approvals = waiting.map(({ contract, period }) => ({ contract, period }));
    await refusalOf(this.machine.attempt(new Approve(approvals, reason, clerk)));
  }

  /** Declines some corrections that wait. The companies whose invoices fix last year's powers are left alone. */
  async decline() {
    const { items } = await this.rival.queries.execute(new ListHolds({ reason: 'needs-approval' }));
    for (const { contract, period } of items.filter(
      ({ company }) => MAY_STAND.includes(company) && this.dice.chance(0.5),
    ))
      await refusalOf(this.machine.attempt(new Decline({ contract, period, reason }, clerk)));
  }

  private setMinimum() {
    const value = {
      id: this.dice.pick(MAY_STAND),
      name: 'Exempel',
      minimumCorrection: this.dice.pick([50_000, 5_000_000, null]),
    };
    return this.machine.insist(new ImportCompanies([{ place: 'company', value }], clerk));
  }

  private strike(id: string) {
    const outage = outageAt(
      this.dice,
      this.points.find((point) => point.id === id)!,
    );
    this.model.outages.set(id, outage);
    return this.machine.insist(
      new ImportOutages({ source: { name: 'outages.json', bytes: [Buffer.from(JSON.stringify([outage]))] } }, clerk),
    );
  }

  private async waive({ id: contract, tariff }: ContractTerms, period: string) {
    const { waivers } = this.model;
    const standing = [...waivers].find(() => this.dice.chance(0.3));
    if (standing) {
      waivers.delete(standing[0]);
      return refusalOf(this.machine.insist(new Unwaive({ ...standing[1], reason }, clerk)));
    }
    const waiver = { contract, period, code: this.dice.pick(CODES[tariff] ?? []), reason };
    if (!(await refusalOf(this.machine.insist(new Waive(waiver, clerk))))) waivers.set(JSON.stringify(waiver), waiver);
  }

  private async addLine({ id: contract }: ContractTerms, period: string) {
    const [description, amount] = [`Line ${this.dice.between(1, 1e6)}`, this.dice.between(-900, 900) + 0.25];
    const line = { contract, period, description, amount, vatPercent: 0, reason };
    const refusal = await refusalOf(this.machine.insist(new AddManualLine(line, clerk)));
    // A second attempt is refused if the first was stored before it was cut off.
    if (!refusal || refusal.message.includes('already')) this.model.manualLines.set(description, line);
  }

  private reprice({ tariff }: ContractTerms, from: string) {
    const { dice, machine, model } = this;
    if (dice.chance(0.3)) {
      const standard = dice.between(30, 50);
      model.taxOre.set(from, standard);
      return machine.insist(new SetEnergyTax({ from, standard }, clerk));
    }
    const prices = { [dice.pick(CODES[tariff] ?? [])]: dice.between(1, 9999) / 100 };
    model.reprice(tariff, from, prices);
    return machine.insist(new RepriceTariffs({ tariffs: [tariff], from: from, prices: prices }, clerk));
  }

  private publish(from: string, measures: Measures) {
    const version = { prices: FIRST_PRICES[CHANGING_TARIFF]!, measures };
    this.model.versions.get(CHANGING_TARIFF)!.set(from, version);
    return this.machine.insist(new PublishTariffs(changingTariff(from, version), clerk));
  }

  private async retract() {
    const message = this.dice.pick([...this.model.delivered].filter(({ id }) => id.startsWith('extra')));
    if (!message) return;
    this.model.retracted.add(message);
    const request = { point: message.reading.point!, from: '2025-01-01', through: '2026-12-31', delivery: message.id };
    await refusalOf(this.machine.insist(new RetractReadings({ ...request, reason }, clerk)));
  }

  private dispute(contract: string, held: boolean) {
    this.disputed[held ? 'add' : 'delete'](contract);
    return refusalOf(this.machine.insist(new HoldContract({ contract, held, reason }, clerk)));
  }
}
