/** Waivers and manual lines, by which a person changes what a period is billed. */
import { quoted, unique, ValidationError } from '#basics';
import { stintAt, stintsIn } from '#contracts/rules';
import { ENERGY_TAX_CODE, OUTAGE_CODE } from '#tariffs/rules';
import type { DataOf, LedgerEvent } from '../ledger/ledger-events';
import { periodState } from '../ledger/ledger-state';
import { type DecisionState, expectPeriod } from './decision-state';

const MAX_MANUAL_LINES = 50;

export function waive(data: DataOf<'LineWaived'>, { contract, prices, ledger }: DecisionState): LedgerEvent[] {
  const { period, code, text } = data;
  if (code === ENERGY_TAX_CODE)
    throw new ValidationError('not-allowed', `${code} is set by law and cannot be waived`, ['code']);
  const stints = expectPeriod(contract, period).flatMap((month) => stintsIn(contract, month, prices));
  const codes = unique(stints.flatMap(({ tariff }) => tariff.lines.map((line) => line.code)));
  if (ledger.contract.awards?.some(({ billedIn }) => billedIn === period)) codes.push(OUTAGE_CODE);
  if (!codes.includes(code)) {
    const message = `${stintAt(contract, period).tariff} has no line ${quoted(code)}; its lines are ${codes.join(', ')}`;
    throw new ValidationError('not-found', message, ['code']);
  }
  const earlier = periodState(ledger, period).waivers.find((waiver) => waiver.code === code);
  if (!earlier) return [{ type: 'LineWaived', data }];
  if (text === undefined || text === earlier.text) return [];
  const said = earlier.text === undefined ? 'without a text' : `with the text ${quoted(earlier.text)}`;
  const message = `${code} is already waived for ${contract.id} in ${period}, ${said}: unwaive it first to change the text`;
  throw new ValidationError('already-exists', message, ['text']);
}

export function unwaive(data: DataOf<'WaiverWithdrawn'>, { ledger }: DecisionState): LedgerEvent[] {
  const { contract, period, code } = data;
  if (!periodState(ledger, period).waivers.some((waiver) => waiver.code === code))
    throw new ValidationError('nothing-to-do', `${quoted(code)} is not waived for ${contract} in ${period}`, ['code']);
  return [{ type: 'WaiverWithdrawn', data }];
}

export function addManualLine(data: DataOf<'ManualLineAdded'>, { contract, ledger }: DecisionState): LedgerEvent[] {
  expectPeriod(contract, data.period);
  const { manualLines } = periodState(ledger, data.period);
  // A command that is run again by mistake must not bill or pay twice.
  const same = manualLines.find(
    ({ description, amount }) => description === data.description && amount === data.amount,
  );
  if (same) {
    const message = `the period has that line already, as line ${same.reference.revision}: word a second one differently`;
    throw new ValidationError('duplicate', message, ['description']);
  }
  if (manualLines.length >= MAX_MANUAL_LINES)
    throw new ValidationError('limit-exceeded', `a period can have at most ${MAX_MANUAL_LINES} manual lines`);
  return [{ type: 'ManualLineAdded', data }];
}

/** A line that the period has already is passed over, so that an import can be run again. */
export function importManualLine(data: DataOf<'ManualLineAdded'>, state: DecisionState): LedgerEvent[] {
  const isThere = periodState(state.ledger, data.period).manualLines.some((line) =>
    (['description', 'amount', 'vatPercent'] as const).every((field) => line[field] === data[field]),
  );
  return isThere ? [] : addManualLine(data, state);
}

export function removeManualLine(data: DataOf<'ManualLineRemoved'>, { ledger }: DecisionState): LedgerEvent[] {
  const { contract, period, line } = data;
  const { manualLines } = periodState(ledger, period);
  if (manualLines.some(({ reference }) => reference.revision === line)) return [{ type: 'ManualLineRemoved', data }];
  const known =
    manualLines.map(({ reference, description }) => `${reference.revision} (${description})`).join(', ') || 'none';
  const message = `${contract} has no manual line ${line} in ${period}; it has ${known}`;
  throw new ValidationError('not-found', message, ['line']);
}
