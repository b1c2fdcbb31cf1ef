import { quoted } from '#basics';
import { type Day, yearOf } from '#calendar';
import { type Contract, NO_END } from '#contracts/rules';
import type { StoredDocument } from '#invoicing/rules';

/** Bokföringslagen, 7 kap. 2 §: records are kept through the seventh year after the calendar year of their books. */
const YEARS_KEPT = 7;

/** Why a customer's name and address must still be kept. */
export function reasonsToKeep(
  contracts: readonly Contract[],
  documents: readonly Pick<StoredDocument, 'number' | 'issuedOn'>[],
  today: Day,
): string[] {
  const running = contracts.filter(({ cancelled, through = NO_END }) => !cancelled && through >= today);
  const reasons = running.map(({ id }) => `the contract ${quoted(id)} has not ended`);
  const last = documents.toSorted((a, b) => a.issuedOn.localeCompare(b.issuedOn)).at(-1);
  if (!last) return reasons;
  const erasableFrom = `${yearOf(last.issuedOn) + YEARS_KEPT + 1}-01-01`;
  const kept = `${last.number} was issued on ${last.issuedOn} and must be kept for seven whole calendar years`;
  return today < erasableFrom ? [...reasons, `${kept}: erase from ${erasableFrom}`] : reasons;
}
