import type { VNode } from 'preact';
import type { MonthEnd, NamedHold } from '#desk';
import type { Hold } from '#rating/rules';
import { api } from '../../api';
import { monthName, numeral } from '../../language/format';
import { t } from '../../language/language';
import { HOLD_NAMES, LABELS, lineName } from '../../language/names';
import { setFilter } from '../../routing';
import { ActionButton } from '../../ui/action';
import { Badge, Choice, ContractLink, Panel, Prose } from '../../ui/parts';
import { type Column, PagedTable } from '../../ui/table';
import { Release, Unapprove } from '../point/adjustments';
import { EstimateForPeriod } from '../readings/gaps';
import { Approve, ApproveMany, correctionText, Lines, Stand, Waive } from './remedies';

export function HoldBadge({ reason }: Hold): VNode {
  return <Badge tone={reason === 'needs-approval' ? 'wait' : 'bad'}>{HOLD_NAMES[reason]}</Badge>;
}

export function ClearedBadge({ cleared }: Pick<NamedHold, 'cleared'>): VNode {
  const name = cleared === 'approved' ? t('Approved', 'Attesterad') : t('No longer held', 'Inte längre spärrad');
  return <Badge tone="good">{name}</Badge>;
}

function Why(hold: NamedHold): VNode {
  const { reason, detail, cleared, waived = [], lineNames } = hold;
  const said = reason === 'disputed' ? detail : <Prose text={detail} lines={lineNames} />;
  return (
    <>
      {cleared ? <ClearedBadge {...hold} /> : <HoldBadge {...hold} />}{' '}
      {cleared ? t('The next run settles it.', 'Hanteras vid nästa körning.') : said}
      <p>
        <b>{correctionText(hold)}</b>
      </p>
      {waived.length > 0 && (
        <p class="quiet">
          {t('Waived', 'Efterskänkt')}: {waived.map((code) => lineName(code, lineNames)).join(', ')}
        </p>
      )}
    </>
  );
}

function Remedies(hold: NamedHold): VNode {
  const { contract, meteringPoint, period, cleared, billedBefore } = hold;
  const reason = cleared ?? hold.reason;
  const lines = t('Lines', 'Rader');
  const button = (label: string, opens: VNode, forReaders?: string): VNode => (
    <ActionButton label={label} forReaders={forReaders} on={`${contract} ${period}`} opens={opens} />
  );
  if (reason === 'missing-readings')
    return button(t('Estimate', 'Beräkna'), <EstimateForPeriod point={meteringPoint} period={period} />);
  if (reason === 'needs-approval') {
    return (
      <>
        {billedBefore !== undefined && button(t('Let stand', 'Rätta inte'), <Stand hold={hold} />)}
        {button(t('Waive', 'Efterskänk'), <Waive of={hold} names={hold.lineNames} />)}
        {button(t('Approve', 'Attestera'), <Approve hold={hold} />, lines)}
      </>
    );
  }
  return (
    <>
      {(cleared !== undefined || ['disputed', 'missing-details'].includes(reason)) &&
        button(lines, <Lines hold={hold} />, lines)}
      {reason === 'approved' && button(t('Withdraw', 'Återta'), <Unapprove of={hold} />)}
      {reason === 'disputed' && button(t('Release', 'Häv'), <Release contract={contract} />)}
    </>
  );
}

function Whose(hold: NamedHold): VNode {
  return (
    <>
      <ContractLink {...hold} /> <span class="name quiet">{hold.customerName}</span>
    </>
  );
}

const COLUMNS: Column<NamedHold>[] = [
  [LABELS.period, 'period'],
  [LABELS.contract, Whose],
  [t('Why', 'Orsak'), Why, 'prose'],
  [LABELS.withVat, 'owed', 'number'],
  [LABELS.acts, Remedies, 'actions'],
];

function footerOf(holds: NamedHold[]): VNode | false {
  const waiting = holds.filter(({ reason, cleared }) => reason === 'needs-approval' && !cleared);
  if (waiting.length < 2) return false;
  return (
    <div class="tools buttons">
      <ActionButton label={t('Approve several…', 'Attestera flera…')} opens={<ApproveMany holds={waiting} />} />
    </div>
  );
}

export function Holds({
  through,
  counts,
  chosen,
}: {
  through: string;
  counts: MonthEnd['held'];
  chosen?: string;
}): VNode {
  const reasons = (Object.keys(HOLD_NAMES) as Hold['reason'][]).filter(
    (one) => one === chosen || counts.some((held) => held.reason === one),
  );
  const countOf = (one: string): string => numeral(counts.find((held) => held.reason === one)?.count ?? 0);
  const reason = reasons.find((one) => one === chosen);
  const choice = (
    <Choice
      label={t('Reason', 'Orsak')}
      options={[
        [undefined, t('All', 'Alla')],
        ...reasons.map((one) => [one, `${HOLD_NAMES[one]} (${countOf(one)})`] as const),
      ]}
      value={reason}
      onChoose={(to) => setFilter({ reason: to })}
    />
  );
  const note = `${monthName(through)} ${t('and earlier', 'och tidigare')}`;
  return (
    <Panel title={t('Held', 'Spärrade')} note={note} tools={(reasons.length > 1 || reason) && choice}>
      <PagedTable
        label={t('Held invoices', 'Spärrade fakturor')}
        load={api.holds}
        filter={{ through, reason, cleared: true }}
        limit={20}
        empty={t('No invoice is held.', 'Ingen faktura är spärrad.')}
        keyOf={({ contract, period }) => period + contract}
        columns={COLUMNS}
        footer={footerOf}
      />
    </Panel>
  );
}
