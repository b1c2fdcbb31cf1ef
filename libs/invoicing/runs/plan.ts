import { breathe } from '#basics';
import { sha256 } from '#event-store';
import { Listing } from '#staging';
import { keyOf, type LedgerEvent, type OfPeriod } from '../rules/ledger/ledger-events';

function textOf(of: OfPeriod, events: readonly LedgerEvent[]): string | undefined {
  const documents = events.flatMap(({ type, data }) =>
    type === 'DocumentIssued' ? [[data.kind, data.customer, data.total, data.digest]] : [],
  );
  return documents.length > 0 ? JSON.stringify([keyOf(of), documents]) : undefined;
}

/** The documents that a dry run would issue. A run that is given its plan issues no others. */
export class Plan {
  private readonly periods = new Listing<string>();

  note(of: OfPeriod, events: readonly LedgerEvent[]): void {
    this.periods.set(keyOf(of), textOf(of, events));
  }

  allows(of: OfPeriod, events: readonly LedgerEvent[]): boolean {
    const text = textOf(of, events);
    return text === undefined || text === this.periods.get(keyOf(of));
  }

  /** It is the same in whatever order the periods were looked at. */
  async digest(): Promise<string> {
    let all = 0n;
    for (const text of this.periods.first()) {
      all ^= BigInt(`0x${sha256(text).slice(0, 32)}`);
      await breathe();
    }
    return all.toString(16);
  }
}
