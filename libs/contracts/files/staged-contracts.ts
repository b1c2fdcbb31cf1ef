import {
  breathe,
  type Entry,
  fieldProblem,
  grouped,
  MAX_PROBLEMS,
  type Problem,
  type Progress,
  quoted,
  ValidationError,
} from '#basics';
import { Refusals, type Staged, Staging } from '#staging';
import {
  conflictingDetails,
  type ContractEntry,
  mixedCustomerWarning,
  parseContract,
  problemAt,
} from '../rules/contract-file';

const MAX_CONTRACTS = 2_000_000;
/** A customer's or a point's contracts are checked against each other, so all of those are in memory at once. */
const MAX_TOGETHER = 200_000;

export type Entries = Iterable<Entry> | AsyncIterable<Entry>;

const entriesOf = (group: readonly Staged<ContractEntry>[]): ContractEntry[] => group.map(({ value }) => value);

/** A file's contracts on disk, once they have passed the checks that need nothing but the file. */
export class StagedContracts {
  readonly warnings: string[] = [];
  private readonly staging = new Staging<ContractEntry>();

  get count(): number {
    return this.staging.count;
  }

  async read(entries: Entries, progress?: Progress): Promise<void> {
    const { staging, warnings } = this;
    const refusals = new Refusals();
    for await (const entry of entries) {
      const parsed = parseContract(entry);
      refusals.addPlaced('problems' in parsed ? parsed.problems : this.add(parsed));
      if (staging.count > MAX_CONTRACTS)
        throw new ValidationError('limit-exceeded', `holds more than ${grouped(MAX_CONTRACTS)} contracts: split it`);
      progress?.('contracts read', staging.count);
      await breathe();
    }
    const crowded = staging.keyWithMoreThan(MAX_TOGETHER);
    if (crowded) {
      const cause = `holds more than ${grouped(MAX_TOGETHER)} contracts of ${quoted(crowded)}`;
      throw new ValidationError('limit-exceeded', `${cause}: split it`);
    }
    for (const batch of this.by('customer')) {
      for (const ofCustomer of batch) {
        refusals.addPlaced(conflictingDetails(ofCustomer));
        const warning = mixedCustomerWarning(ofCustomer);
        if (warning && warnings.length < MAX_PROBLEMS) warnings.push(warning);
      }
      await breathe();
    }
    refusals.refuseIfAny();
  }

  /** In batches, each with all the entries of some customers or points. */
  *by(what: 'customer' | 'point'): Generator<ContractEntry[][]> {
    for (const batch of this.staging.groups(what)) yield batch.map(entriesOf);
  }

  on(point: string): ContractEntry[] {
    return entriesOf(this.staging.having(`point ${point}`));
  }

  close(): void {
    this.staging.close();
  }

  private add(value: ContractEntry): Problem[] {
    const { id, meteringPoint, customer } = value.contract;
    const twin = this.staging.add({ place: '', id, value }, [`point ${meteringPoint}`, `customer ${customer}`]);
    return twin
      ? [problemAt(value, fieldProblem('duplicate', ['id'], `is given twice, first in ${twin.value.place}`))]
      : [];
  }
}
