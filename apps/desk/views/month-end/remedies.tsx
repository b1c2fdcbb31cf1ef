/** The decisions on what waits for approval. Each shows what it would lead to, and leaves the issuing to the next run. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Decimal, sum } from '#basics';
import type { NamedHold } from '#desk';
import type { HeldInvoice } from '#invoicing';
import type { OfPeriod, Preview } from '#invoicing/rules';
import { api } from '../../api';
import { counted, kronor, numeral } from '../../language/format';
import { t } from '../../language/language';
import { INVOICES, LABELS, lineName, type Names, periodName } from '../../language/names';
import { Action, Decision, Field, type Fields, Reason } from '../../ui/action';
import { Empty, Loaded, type Loading, useLoad } from '../../ui/loading';
import { Prose } from '../../ui/parts';
import { Table } from '../../ui/table';
import { COMPARED } from './run';

interface DryRun {
  readonly preview?: Preview;
  readonly waiting?: HeldInvoice;
}

const APPROVE = t('Approve', 'Attestera');

/** What a run would make of the period now. The list that a dialog was opened from may be older. */
async function dryRunOf({ contract, period }: OfPeriod): Promise<DryRun> {
  const { previews, held } = await api.preview({ through: period, contract });
  return {
    preview: previews?.find((preview) => preview.period === period),
    waiting: held.find((hold) => hold.period === period && hold.reason === 'needs-approval'),
  };
}

/** What the customer would owe beyond what stands already. */
function addedBy({ owed, billedBefore }: HeldInvoice): Decimal {
  return new Decimal(owed ?? 0).minus(billedBefore ?? 0);
}

export function correctionText(hold: HeldInvoice): string | undefined {
  if (hold.billedBefore === undefined) return undefined;
  const amount = kronor(addedBy(hold).abs());
  return addedBy(hold).isNegative()
    ? t(`A correction: the customer gets ${amount} back.`, `Rättelse: kunden får tillbaka ${amount}.`)
    : t(`A correction: the customer pays ${amount} more.`, `Rättelse: kunden betalar ${amount} mer.`);
}

function Previewed({ hold, dryRun }: { hold: NamedHold; dryRun: Loading<DryRun> }): VNode {
  const { customerName, lineNames } = hold;
  const nameOf = ({ code }: { code: string }): string => (code ? lineName(code, lineNames) : t('With VAT', 'Med moms'));
  return (
    <Loaded from={dryRun}>
      {({ preview, waiting }) => (
        <>
          <p>
            <b>{customerName}</b>. {waiting && <Prose text={`${waiting.detail}.`} lines={lineNames} />}{' '}
            <b>{waiting && correctionText(waiting)}</b>
          </p>
          {preview ? (
            <Table
              label={t('Lines', 'Rader')}
              rows={preview.lines ?? []}
              total={{ ...preview, code: '' }}
              columns={[[LABELS.line, nameOf, 'prose'], ...COMPARED]}
            />
          ) : (
            <Empty>{t('There is nothing to issue for the period.', 'Det finns inget att utfärda för perioden.')}</Empty>
          )}
        </>
      )}
    </Loaded>
  );
}

export function Lines({ hold }: { hold: NamedHold }): VNode {
  return (
    <Action title={periodName(hold)}>
      <Previewed hold={hold} dryRun={useLoad(dryRunOf, hold)} />
    </Action>
  );
}

/** The amount that was on the screen goes with the approval, so one that has changed since is refused. */
async function approve(holds: readonly HeldInvoice[], { reason }: Fields): Promise<string> {
  await api.approve(
    holds.map(({ contract, period, owed }) => ({ contract, period, owed })),
    reason,
  );
  const invoices = counted(holds.length, INVOICES);
  return t(
    `${invoices} approved, for the next run to issue.`,
    `Du har attesterat ${invoices}, som nästa körning utfärdar.`,
  );
}

export function Approve({ hold }: { hold: NamedHold }): VNode {
  const dryRun = useLoad(dryRunOf, hold);
  const offered = dryRun.fresh?.preview && dryRun.fresh.waiting;
  return (
    <Action
      title={periodName(hold)}
      verb={offered ? `${APPROVE} ${kronor(offered.owed)}` : APPROVE}
      run={offered && ((fields) => approve([offered], fields))}
    >
      <Previewed hold={hold} dryRun={dryRun} />
      <Reason optional />
    </Action>
  );
}

export function Stand({ hold }: { hold: NamedHold }): VNode {
  const dryRun = useLoad(dryRunOf, hold);
  const { waiting } = dryRun.fresh ?? {};
  const amount = waiting && kronor(addedBy(waiting).abs());
  const effect =
    waiting && addedBy(waiting).isNegative()
      ? t(`, and keep the customer's ${amount}`, `, och behåll kundens ${amount}`)
      : t(`, and forgo ${amount}`, `, och avstå från ${amount}`);
  return (
    <Decision
      title={t(`Let the invoice of ${periodName(hold)} stand`, `Avstå från att rätta ${periodName(hold)}`)}
      verb={t('Let it stand', 'Rätta inte') + (waiting ? effect : '')}
      send={waiting && ((fields) => api.onPeriod(hold, 'stand', { ...fields, owed: waiting.owed }))}
    >
      <p>
        {t(
          'The correction is not issued, and the invoice stands until its lines change again.',
          'Rättelsen utfärdas inte, och fakturan gäller tills dess rader ändras igen.',
        )}
      </p>
      <Previewed hold={hold} dryRun={dryRun} />
    </Decision>
  );
}

/** None is ticked at first. The amounts are those of the list, and the service refuses any that has changed. */
export function ApproveMany({ holds }: { holds: NamedHold[] }): VNode {
  const [ticked, setTicked] = useState<NamedHold[]>([]);
  const tick = (label: string, some: NamedHold[]): VNode => {
    const isTicked = some.every((hold) => ticked.includes(hold));
    const toggle = (): void =>
      setTicked(holds.filter((hold) => (some.includes(hold) ? !isTicked : ticked.includes(hold))));
    return <input type="checkbox" aria-label={label} checked={isTicked} onChange={toggle} />;
  };
  const owed = kronor(sum(ticked.map(addedBy)));
  return (
    <Action
      title={t('Approve several', 'Attestera flera')}
      verb={ticked.length > 0 ? `${APPROVE} ${counted(ticked.length, INVOICES)}, ${owed}` : APPROVE}
      run={ticked.length > 0 && ((fields) => approve(ticked, fields))}
    >
      <Table
        label={t('Waiting for approval', 'Väntar på attest')}
        rows={holds}
        keyOf={periodName}
        columns={[
          [
            <label class="tools">
              {tick(t(`All ${holds.length}`, `Alla ${holds.length}`), holds)} {t('All', 'Alla')} {holds.length}
            </label>,
            (hold) => tick(periodName(hold), [hold]),
          ],
          [LABELS.period, 'period'],
          [LABELS.contract, 'contract'],
          [t('Why', 'Orsak'), ({ detail, lineNames }) => <Prose text={detail} lines={lineNames} />, 'prose'],
          [t('Invoiced', 'Fakturerat'), 'billedBefore', 'number'],
          [t('Adds, with VAT', 'Tillkommer, med moms'), (hold) => numeral(addedBy(hold), 2), 'number'],
        ]}
      />
      <Reason optional />
    </Action>
  );
}

export function isWaivable(code: string): boolean {
  return code !== 'energy-tax' && code !== 'manual';
}

async function waivableLines(of: OfPeriod): Promise<NonNullable<Preview['lines']>> {
  const { preview } = await dryRunOf(of);
  return preview?.lines?.filter(({ code, amount }) => isWaivable(code) && amount !== '0.00') ?? [];
}

/** Without a code, the user chooses among the lines that a run would bill. */
export function Waive({ of, code, names }: { of: OfPeriod; code?: string; names: Names }): VNode {
  const lines = useLoad(async () => (code ? [] : waivableLines(of)));
  const [verb, what] = [t('Waive', 'Efterskänk'), code ? lineName(code, names) : t('a line', 'en rad')];
  return (
    <Decision
      title={`${verb} ${what} ${t('on', 'på')} ${periodName(of)}`}
      verb={verb}
      send={lines.fresh && ((fields) => api.onPeriod(of, 'waive', { code, ...fields }))}
    >
      <p>
        {t(
          'The next run leaves the line out. If the period is invoiced already, it is credited and invoiced anew.',
          'Nästa körning utelämnar raden. Är perioden redan fakturerad krediteras den och faktureras på nytt.',
        )}
      </p>
      {!code && (
        <Loaded from={lines}>
          {(all) => (
            <Field label={LABELS.line}>
              <select name="code" required>
                <option value="">{t('Choose a line', 'Välj en rad')}</option>
                {all.map((line) => (
                  <option value={line.code}>
                    {lineName(line.code, names)}, {kronor(line.amount)}
                  </option>
                ))}
              </select>
            </Field>
          )}
        </Loaded>
      )}
      <Field
        label={t('Text for the customer', 'Text till kunden')}
        hint={t('optional, printed if an invoice is corrected', 'valfri, skrivs ut om en faktura rättas')}
      >
        <input name="text" maxLength={200} autocomplete="off" />
      </Field>
    </Decision>
  );
}
