import { grouped } from '#basics';
import { lastDayOf } from '#calendar';
import type { HeldInvoice } from '#invoicing';
import { shellWord } from '../../text';

function priceStep(detail: string, period: string): string {
  if (detail.startsWith('the energy tax')) return `Set it with \`elnota tax set --from ${period.slice(0, 4)}-01 ÖRE\`.`;
  if (detail.startsWith('the price base')) return 'Set it with `elnota base-amount set YEAR SEK`.';
  if (detail.startsWith('there is no spot')) return 'Import it with `elnota spot import FILE --area AREA --unit UNIT`.';
  return 'Publish the next version with `elnota tariffs import`, `publish` or `reprice`.';
}

const IF_WRONG =
  ' If the hour is wrong, take it back with `elnota readings retract`, and fill it with `elnota readings estimate`.';

function nextStep({ reason, detail, contract, period, meteringPoint, owed = '', billedBefore }: HeldInvoice): string {
  const id = shellWord(contract);
  const scope = `--point ${shellWord(meteringPoint)} --through ${lastDayOf(period)}`;
  const toDecline = billedBefore ? ` To let the invoice stand: \`elnota stand ${id} ${period} --reason TEXT\`.` : '';
  return {
    'missing-terms': 'Amend the contract with `elnota contracts import FILE`.',
    'missing-readings': `Import what \`elnota readings gaps ${scope}\` lists, or fill it with \`elnota readings estimate ${scope}\`.`,
    'missing-price': priceStep(detail, period),
    disputed: `When that is over: \`elnota release ${id} --reason TEXT\`.`,
    'missing-details': 'Add them with `elnota companies import FILE` or `elnota contracts import FILE`.',
    'calculation-failed':
      'Correct the tariff with `elnota tariffs publish FILE`, or the reading or term that it goes wrong on.',
    'needs-approval': `It comes to ${grouped(owed)}. See \`elnota settle --through ${period} --contract ${id} --dry-run\`, then \`elnota approve ${id} ${period} --owed ${owed}\` or \`elnota waive ${id} ${period} CODE --reason TEXT\`.${toDecline}${detail.includes('suspect') ? IF_WRONG : ''}`,
  }[reason];
}

/** Says why each invoice is held, and what to do next. */
export function holdsText(held: readonly HeldInvoice[]): string {
  return held
    .map((hold) => `${hold.contract} ${hold.period}  ${hold.reason}: ${hold.detail}\n  ${nextStep(hold)}`)
    .join('\n');
}
