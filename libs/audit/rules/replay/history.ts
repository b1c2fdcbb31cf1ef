import { groupBy } from '#basics';
import type { Month } from '#calendar';
import { type Contract, ContractRegistered } from '#contracts/rules';
import type { LoggedEvent } from '#event-store/rules';
import type { StoredDocument } from '#invoicing/rules';
import { isLiveStream } from '#metering/rules';
import { CustomerDescribed, type Party, type Recipient, RecipientSet } from '#parties/rules';
import { sinceErasure } from '../verify/chain';

export interface CustomerEvents {
  readonly customer: string;
  /** The customer's own stream. */
  readonly own: readonly LoggedEvent[];
  /** All that was registered and decided for each contract that has been theirs, also while it was another's. The ledger's events end with their statements. */
  readonly register: readonly LoggedEvent[];
  readonly ledger: readonly LoggedEvent[];
  /** The documents among the ledger's events. */
  readonly issued: readonly Recorded<StoredDocument>[];
}

export interface Recorded<Data> {
  readonly event: LoggedEvent;
  readonly data: Data;
}

export function covers(document: StoredDocument, contract: string, month: Month): boolean {
  return document.contract === contract && document.energy.some((billed) => billed.month === month);
}

/** A customer's events as they were known at a time. A contract can change hands, so not all of its events are theirs. */
export class History {
  readonly customer: string;
  readonly own: readonly LoggedEvent[];
  readonly ledger: readonly LoggedEvent[];
  /** Each contract's versions, earliest first. */
  readonly versions: ReadonlyMap<string, readonly Recorded<Contract>[]>;
  /** In the order issued. */
  readonly documents: readonly Recorded<StoredDocument>[];
  /** The hashes of the events that the customer's invoices refer to. */
  readonly invoicedInputs: ReadonlySet<string>;
  private readonly byContract: ReadonlyMap<string, readonly Recorded<StoredDocument>[]>;

  constructor(
    { customer, own, register, ledger, issued }: CustomerEvents,
    private readonly asOfMs = Infinity,
  ) {
    this.customer = customer;
    this.own = sinceErasure(own).filter(this.isKnown);
    this.ledger = ledger.filter(this.isKnown);
    this.versions = groupBy(ContractRegistered.among(register.filter(this.isKnown)), ({ data }) => data.id);
    this.documents = issued.filter(({ event, data }) => data.customer === customer && this.isKnown(event));
    this.byContract = groupBy(this.documents, ({ data }) => data.contract);
    const inputs = this.documents.flatMap(({ data }) => (data.kind === 'invoice' ? data.pins : []));
    this.invoicedInputs = new Set(inputs.map(({ hash }) => hash));
  }

  /** A live event is never known at a given time, since the same question must get the same answer after its fold. */
  readonly isKnown = ({ stream, recordedAt }: LoggedEvent): boolean =>
    isLiveStream(stream) ? this.asOfMs === Infinity : Date.parse(recordedAt) <= this.asOfMs;

  /** The contracts whose latest known version names this customer. */
  get contracts(): Contract[] {
    const last = [...this.versions.values()].flatMap((versions) => versions.at(-1)?.data ?? []);
    return last.filter(({ customer }) => customer === this.customer);
  }

  documentsOf(contract: string): readonly Recorded<StoredDocument>[] {
    return this.byContract.get(contract) ?? [];
  }

  /** The latest invoice that bills this month of a contract and has not been credited. */
  invoiceFor(contract: string, month: Month): StoredDocument | undefined {
    const own = this.documentsOf(contract);
    const isCredited = (number: string): boolean => own.some(({ data }) => data.credits === number);
    return own.findLast(
      ({ data }) => data.kind === 'invoice' && covers(data, contract, month) && !isCredited(data.number),
    )?.data;
  }

  /** Their details at the event with this hash, or the latest. Null if erased. */
  details(hash?: string): Party | null {
    const described = CustomerDescribed.among(this.own);
    return described.findLast(({ event }) => event.hash === (hash ?? event.hash))?.data.details ?? null;
  }

  /** The reference and invoice address at the event with this hash. */
  recipient(hash: string | undefined): Recipient | undefined {
    const event = this.own.find((candidate) => candidate.hash === hash);
    return event && RecipientSet.read(event).recipient;
  }

  /** Whether the contract was theirs when this was recorded. In the very instant that it changed hands, it is nobody's. */
  wasTheirs(contract: string, { recordedAt }: LoggedEvent): boolean {
    const versions = this.versions.get(contract) ?? [];
    const before = versions.findLast(({ event }) => event.recordedAt < recordedAt) ?? versions[0];
    const holders = [before, ...versions.filter(({ event }) => event.recordedAt === recordedAt)];
    return holders.every((version) => version?.data.customer === this.customer);
  }
}
