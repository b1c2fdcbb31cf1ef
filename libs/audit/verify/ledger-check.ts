import type { EventLog, EventReference, LoggedEvent } from '#event-store';
import {
  DocumentIssued,
  inputsFrom,
  InstalmentsFixed,
  isLedgerStream,
  readPinned,
  seriesOf,
  sideOf,
  type StoredDocument,
} from '#invoicing';
import type { DiskMap } from './disk-map';
import { causeOf, judgeDocument } from '../recompute';
import { type Agreement, agreementOf, instalmentDifferences } from '../rules/agreement';
import { type Finding, findingAt } from '../rules/verify/finding';
import { lossOf } from './witnesses';

const MAX_NAMED_DIFFERENCES = 4;

export interface Report {
  fault(finding: Finding): void;
  otherCalculation(finding: Finding): void;
}

/** What an event is the latest word on: one of a period's two invoices, or a year's instalments. */
function subjectOf(event: LoggedEvent): string {
  if (!DocumentIssued.is(event)) {
    const { contract, year } = InstalmentsFixed.read(event);
    return `${year} ${contract}`;
  }
  const document = DocumentIssued.read(event);
  return `${document.period} ${sideOf(document)} ${document.contract}`;
}

/** Checks the ledgers as the log goes by: every document against its inputs, and every series for gaps. */
export class LedgerCheck {
  documents = 0;
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly log: EventLog,
    /** The revision of the latest event on each subject. */
    private readonly latest: DiskMap<number>,
    private readonly report: Report,
  ) {}

  async add(events: readonly LoggedEvent[]): Promise<void> {
    const subjects = new Map<LoggedEvent, string>();
    for (const event of events) {
      if (!isLedgerStream(event.stream) || !(DocumentIssued.is(event) || InstalmentsFixed.is(event))) continue;
      await this.guarded(event, () => subjects.set(event, subjectOf(event)));
    }
    if (subjects.size === 0) return;
    await this.latest.update([...subjects.values()], async (latest) => {
      for (const [event, subject] of subjects) {
        const revision = latest.get(subject);
        const [before] = revision === undefined ? [] : await this.log.read(event.stream, revision, revision);
        await this.guarded(event, () =>
          DocumentIssued.is(event) ? this.checkDocument(event, before) : this.checkInstalments(event, before),
        );
        latest.set(subject, event.revision);
      }
    });
  }

  /** A damaged event can hold anything, and must not end the check of the others. */
  private async guarded(event: LoggedEvent, check: () => unknown): Promise<void> {
    try {
      await check();
    } catch (error) {
      const fault = DocumentIssued.is(event) ? 'document' : 'instalments';
      this.report.fault(findingAt(event, fault, `cannot be checked: ${causeOf(error)}`));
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
    const slip = this.slipIn(document);
    if (slip) this.report.fault(about('numbering', slip));

    const earlier = before && DocumentIssued.read(before);
    const standing = earlier?.kind === 'invoice' ? earlier : undefined;
    if (kind === 'invoice' && standing) this.report.fault(about('document', `bills what ${standing.number} bills`));
    const { agreement, recomputed } = await judgeDocument(this.log, document, standing);
    this.tell(agreement, (text) => about('document', text));
    await this.checkPins(recomputed ? [customerPin] : [customerPin, ...pins], `${number} pins`);
  }

  private slipIn(document: StoredDocument): string | undefined {
    const { prefix, count } = seriesOf(document);
    const last = this.counts.get(prefix) ?? 0;
    if (count <= last) return `its number comes after ${prefix}${last}`;
    this.counts.set(prefix, count);
    if (count === last + 1) return undefined;
    return `${prefix}${last + 1}${count > last + 2 ? ` to ${prefix}${count - 1} are` : ' is'} missing before it`;
  }

  /** Figures that an earlier event fixed are only repeated, and were checked there. */
  private async checkInstalments(event: LoggedEvent, before: LoggedEvent | undefined): Promise<void> {
    const fixed = InstalmentsFixed.read(event);
    const { contract, year, calculation, pins } = fixed;
    const repeated = before ? InstalmentsFixed.read(before).values : {};
    const values = Object.fromEntries(Object.entries(fixed.values).filter(([name, value]) => repeated[name] !== value));
    const subject = `the instalments of ${contract} for ${year}`;
    await this.checkPins(pins, `${subject} pin`);
    const found = instalmentDifferences(inputsFrom(contract, await readPinned(this.log, pins)), {
      year,
      values,
      calculation,
    });
    this.tell(agreementOf(calculation, found), (text) => findingAt(event, 'instalments', `${subject}: ${text}`));
  }

  private async checkPins(pins: readonly EventReference[], witness: string): Promise<void> {
    for (const pin of pins) {
      const loss = await lossOf(this.log, pin, witness);
      if (loss) this.report.fault(loss);
    }
  }

  private tell({ verdict, differences }: Agreement, worded: (text: string) => Finding): void {
    if (verdict === 'agrees') return;
    const finding = worded(differences.slice(0, MAX_NAMED_DIFFERENCES).join('; '));
    if (verdict === 'differs') this.report.fault(finding);
    else this.report.otherCalculation(finding);
  }
}
