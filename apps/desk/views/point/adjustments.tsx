/** The decisions on a contract and its periods that need no dry run. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Decimal, roundToOre } from '#basics';
import type { OfContract, OfPeriod } from '#invoicing/rules';
import { api } from '../../api';
import { kronor, typedNumber } from '../../language/format';
import { t } from '../../language/language';
import { LABELS, periodName } from '../../language/names';
import { Decision, Field } from '../../ui/action';
import { Warnings } from '../../ui/parts';

const WITHDRAW = t('Withdraw', 'Återta');
const REISSUED = t(
  'The period is invoiced. The next run credits the whole invoice, and issues a new one with this line.',
  'Perioden är fakturerad. Nästa körning krediterar hela fakturan och utfärdar en ny med den här raden.',
);

export function Dispute({ contract }: OfContract): VNode {
  const verb = t('Hold', 'Spärra');
  return (
    <Decision title={`${verb} ${contract}`} verb={verb} send={(fields) => api.onContract(contract, 'hold', fields)}>
      <p>
        {t(
          'No invoice or correction is issued until the contract is released. What has been issued stands.',
          'Ingen faktura eller rättelse utfärdas förrän spärren hävs. Det som redan är utfärdat gäller.',
        )}
      </p>
    </Decision>
  );
}

export function Release({ contract }: OfContract): VNode {
  return (
    <Decision
      title={t(`Release ${contract}`, `Häv spärren på ${contract}`)}
      verb={t('Release', 'Häv spärren')}
      send={(fields) => api.onContract(contract, 'release', fields)}
    >
      <p>
        {t(
          'The next run issues all that the dispute has held.',
          'Nästa körning utfärdar allt som tvisten har spärrat.',
        )}
      </p>
    </Decision>
  );
}

export function Unapprove({ of }: { of: OfPeriod }): VNode {
  return (
    <Decision
      title={`${WITHDRAW} ${t('the approval of', 'attesten av')} ${periodName(of)}`}
      verb={WITHDRAW}
      send={(fields) => api.onPeriod(of, 'unapprove', fields)}
    >
      <p>{t('The invoice then waits for approval again.', 'Fakturan väntar då på attest igen.')}</p>
    </Decision>
  );
}

export function Unwaive({ of, code, name }: { of: OfPeriod; code: string; name: string }): VNode {
  return (
    <Decision
      title={`${WITHDRAW} ${t(`the waiver of ${name} on`, `eftergiften av ${name} på`)} ${periodName(of)}`}
      verb={WITHDRAW}
      send={(fields) => api.onPeriod(of, 'unwaive', { ...fields, code })}
    >
      <p>{t('The next run bills the line after all.', 'Nästa körning fakturerar raden ändå.')}</p>
    </Decision>
  );
}

export function Reopen({ of }: { of: OfPeriod }): VNode {
  const verb = t('Reopen', 'Ompröva');
  return (
    <Decision
      title={`${verb} ${t('the correction of', 'rättelsen av')} ${periodName(of)}`}
      verb={verb}
      send={(fields) => api.onPeriod(of, 'stand/withdraw', fields)}
    >
      <p>{t('The next run judges the correction anew.', 'Nästa körning bedömer rättelsen på nytt.')}</p>
    </Decision>
  );
}

function sumsText(amount: string, percent: string): string {
  const vat = roundToOre(new Decimal(amount).times(percent).dividedBy(100));
  const total = vat.plus(amount);
  const who = total.isNegative() ? t('The customer gets', 'Kunden får') : t('The customer pays', 'Kunden betalar');
  return `${who} ${kronor(total.abs())}, ${t('of which VAT is', 'varav moms')} ${kronor(vat.abs())}.`;
}

export function AddLine({ of, isInvoiced }: { of: OfPeriod; isInvoiced: boolean }): VNode {
  const [[amount, setAmount], [vatPercent, setVat]] = [useState<string | undefined>(undefined), useState('25')];
  const example = t('Write an amount such as -1 500.50', 'Skriv ett belopp som -1 500,50');
  const read = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const typed = typedNumber(input.value, 2);
    const valid = typed !== undefined && Number(typed) !== 0 ? typed : undefined;
    input.setCustomValidity(valid ? '' : example);
    setAmount(valid);
  };
  return (
    <Decision
      title={`${t('Add a line to', 'Lägg till en rad på')} ${periodName(of)}`}
      verb={t('Add', 'Lägg till')}
      send={(fields) => api.onPeriod(of, 'lines', { ...fields, amount, vatPercent })}
    >
      <Warnings of={[isInvoiced && REISSUED]} />
      <Field label={t('Text on the invoice', 'Text på fakturan')}>
        <input name="description" required maxLength={200} autocomplete="off" />
      </Field>
      <div class="columns">
        <Field
          label={t('SEK without VAT', 'Kr utan moms')}
          hint={t('with a minus to pay the customer', 'minus om kunden ska få pengar')}
        >
          <input required maxLength={20} autocomplete="off" onInput={read} />
        </Field>
        <Field label={LABELS.vat}>
          <select value={vatPercent} onChange={({ currentTarget }) => setVat(currentTarget.value)}>
            {['25', '12', '6', '0'].map((percent) => (
              <option value={percent}>{percent} %</option>
            ))}
          </select>
        </Field>
      </div>
      <p role="status">{amount ? <b>{sumsText(amount, vatPercent)}</b> : <span class="quiet">{example}.</span>}</p>
    </Decision>
  );
}

export function RemoveLine({ of, line, name }: { of: OfPeriod; line: number; name: string }): VNode {
  const verb = t('Remove', 'Ta bort');
  return (
    <Decision
      title={`${verb} ${name} ${t('from', 'från')} ${periodName(of)}`}
      verb={verb}
      send={(fields) => api.onPeriod(of, `lines/${line}/remove`, fields)}
    >
      <p>
        {t(
          'If the period is invoiced already, the next run credits it and invoices it anew.',
          'Är perioden redan fakturerad krediterar nästa körning den och fakturerar den på nytt.',
        )}
      </p>
    </Decision>
  );
}
