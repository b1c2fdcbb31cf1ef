import { grouped, money, sum } from '#basics';
import type { EventLog, EventReference, LoggedEvent } from '#event-store';
import {
  DocumentIssued,
  inputsFrom,
  InstalmentsFixed,
  isLedgerStream,
  owedBy,
  partsOfNumber,
  sideOf,
  StatementIssued,
} from '#invoicing';
import { readReferenced } from '#metering';
import { type DiskMap } from '#staging';
import { causeOf, judgeDocument } from '../recompute';
import { type Agreement, agreementOf, instalmentDifferences } from '../rules/agreement';
import { type Finding, findingAt, type Findings } from '../rules/verify/finding';
import { lossOf } from './witnesses';

const MAX_NAMED_DIFFERENCES = 4;
/** Stands in place of a document's revision once a statement has it. */
const ON_STATEMENT = -1;

/** What an event supersedes: one of a period's two invoices, or a year's instalments. */
function subjectOf(event: LoggedEvent): string {
  if (!DocumentIssued.is(event)) {
    const { contract, year } = InstalmentsFixed.read(event);
    return `${year} ${contract}`;
  }
  const document = DocumentIssued.read(event);
  return `${document.period} ${sideOf(document)} ${document.contract}`;
}

/** Checks the ledgers in the log's order: every document against its inputs, and every series for gaps. */
export class LedgerCheck {
  documents = 0;
  /** The highest count so far in each series of numbers. */
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly log: EventLog,
    /** The revision of the latest event on each subject. */
    private readonly latest: DiskMap<number>,
    private readonly faults: Findings,
    private readonly outdated: Findings,
  ) {}

  async add(events: readonly LoggedEvent[]): Promise<void> {
    for (const event of events) {
      if (StatementIssued.is(event)) await this.tolerating(event, () => this.checkStatement(event));
      if (!isLedgerStream(event.stream) || !(DocumentIssued.is(event) || InstalmentsFixed.is(event))) continue;
      const subject = await this.tolerating(event, () => subjectOf(event));
      if (subject === undefined) continue;
      const revision = this.latest.get(subject);
      const [before] = revision === undefined ? [] : await this.log.read(event.stream, revision, revision);
      await this.tolerating(event, () =>
        DocumentIssued.is(event) ? this.checkDocument(event, before) : this.checkInstalments(event, before),
      );
      this.latest.set(subject, event.revision);
    }
  }

  /** A damaged event can hold anything, and must not end the check of the others. */
  private async tolerating<T>(event: LoggedEvent, check: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await check();
    } catch (error) {
      const fault = InstalmentsFixed.is(event) ? 'instalments' : 'document';
      this.faults.add(findingAt(event, fault, `cannot be checked: ${causeOf(error)}`));
      return undefined;
    }
  }

  private async checkDocument(event: LoggedEvent, before: LoggedEvent | undefined): Promise<void> {
    const document = DocumentIssued.read(event);
    const { number, kind, pins, customerPin } = document;
    const about = (fault: Finding['fault'], text: string): Finding => ({
      ...findingAt(event, fault, `${number}: ${text}`),
      document: number,
    });
    this.documents++;
    if (document.collective) this.latest.set(`unstated ${number}`, event.revision);
    const misnumbered = this.numberingFault(number);
    if (misnumbered) this.faults.add(about('numbering', misnumbered));

    const earlier = before && DocumentIssued.read(before);
    const standing = earlier?.kind === 'invoice' ? earlier : undefined;
    if (kind === 'invoice' && standing) this.faults.add(about('document', `bills what ${standing.number} bills`));
    const { agreement, recomputed } = await judgeDocument(this.log, document, standing);
    this.report(agreement, (text) => about('document', text));
    // A recomputation that succeeded has checked the hashes of the inputs already.
    const personal = [customerPin, document.recipientPin ?? [], document.addressPin ?? []].flat();
    await this.checkReferences(recomputed ? personal : [...personal, ...pins], `${number} refers to`);
  }

  /** A statement must add up, from its customer's documents that are paid by statement and are on no other. */
  private async checkStatement(event: LoggedEvent): Promise<void> {
    const { number, customer, documents, amounts, total, customerPin } = StatementIssued.read(event);
    const report = (fault: Finding['fault'], text: string): void =>
      this.faults.add({ ...findingAt(event, fault, `${number}: ${text}`), document: number });
    const misnumbered = this.numberingFault(number);
    if (misnumbered) report('numbering', misnumbered);
    if (money(sum(amounts)) !== total) report('document', `its amounts do not add up to ${grouped(total)}`);
    for (const [index, listed] of documents.entries()) {
      const revision = this.latest.get(`unstated ${listed}`) ?? ON_STATEMENT;
      const [issued] = revision === ON_STATEMENT ? [] : await this.log.read(event.stream, revision, revision);
      const document = issued && DocumentIssued.read(issued);
      if (document?.customer !== customer) report('document', `${listed} did not wait for this customer's statement`);
      else if (owedBy(document) !== amounts[index])
        report('document', `${listed} comes to ${grouped(owedBy(document))}`);
      this.latest.set(`unstated ${listed}`, ON_STATEMENT);
    }
    await this.checkReferences([customerPin], `${number} refers to`);
  }

  private numberingFault(number: string): string | undefined {
    const { prefix, count } = partsOfNumber(number);
    const last = this.counts.get(prefix) ?? 0;
    if (count <= last) return `its number comes after ${prefix}${last}`;
    this.counts.set(prefix, count);
    if (count === last + 1) return undefined;
    return `${prefix}${last + 1}${count > last + 2 ? ` to ${prefix}${count - 1} are` : ' is'} missing before it`;
  }

  /** Values that an earlier event fixed are skipped, since they were checked against that event's inputs. */
  private async checkInstalments(event: LoggedEvent, before: LoggedEvent | undefined): Promise<void> {
    const fixed = InstalmentsFixed.read(event);
    const { contract, year, calculation, pins } = fixed;
    const repeated = before ? InstalmentsFixed.read(before).values : {};
    const values = Object.fromEntries(Object.entries(fixed.values).filter(([name, value]) => repeated[name] !== value));
    const subject = `the instalments of ${contract} for ${year}`;
    await this.checkReferences(pins, `${subject} refer to`);
    const found = instalmentDifferences(inputsFrom(fixed, await readReferenced(this.log, pins)), {
      ...fixed,
      values,
    });
    this.report(agreementOf(calculation, found), (text) => findingAt(event, 'instalments', `${subject}: ${text}`));
  }

  private async checkReferences(references: readonly EventReference[], witness: string): Promise<void> {
    for (const reference of references) this.faults.add(await lossOf(this.log, reference, witness));
  }

  private report({ verdict, differences }: Agreement, findingOf: (text: string) => Finding): void {
    if (verdict === 'agrees') return;
    const findings = verdict === 'differs' ? this.faults : this.outdated;
    findings.add(findingOf(differences.slice(0, MAX_NAMED_DIFFERENCES).join('; ')));
  }
}
