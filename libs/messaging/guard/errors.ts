import { quoted, ValidationError } from '#basics';
import type { Broker } from '../kafka/broker';

/** The guard forbids a run. The message is meant for whoever asked for the run. */
export class CannotSettle extends Error {}

export class LedgerBehind extends CannotSettle {
  constructor(number: string) {
    super(
      `the invoice topic holds the document ${quoted(number)}, which the ledger lacks. The store seems to be restored ` +
        'from an older backup, so nothing is settled or published: see `elnota recover --help`',
    );
  }
}

export class CannotTell extends CannotSettle {
  constructor(loss: string) {
    super(
      `cannot tell whether the ledger holds every published document, since records are gone from the invoice topic ` +
        `unchecked (${loss}). Nothing is settled or published: see \`elnota ledger confirm --help\``,
    );
  }
}

export function requireBroker(broker: Broker | undefined): Broker {
  if (!broker) throw new ValidationError('missing', 'ELNOTA_KAFKA_BROKERS: is missing');
  return broker;
}
