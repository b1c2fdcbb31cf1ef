import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MonthEnd, NamedHold } from '#desk';
import type { Hold } from '#rating/rules';
import { api } from '../api';
import { HOLD_NAMES, monthName, numeral } from '../format';
import { ActionButton } from '../ui/action';
import { Badge, Choice, ContractLink, Panel, Prose } from '../ui/parts';
import { type Column, PagedTable } from '../ui/table';
import { Release } from './adjustments';
import { Approve, ApproveMany, Estimate, Waive } from './remedies';

export function HoldBadge({ reason }: Hold): VNode {
  return <Badge tone={reason === 'needs-approval' ? 'wait' : 'bad'}>{HOLD_NAMES[reason]}</Badge>;
}

function Remedies({ hold }: { hold: NamedHold }): VNode {
  const { contract, meteringPoint, period, reason } = hold;
  const button = (label: string, opens: VNode): VNode => (
    <ActionButton label={label} on={`${contract} ${period}`} opens={opens} />
  );
  return (
    <>
      {reason === 'needs-approval' && button('Waive', <Waive of={hold} />)}
      {reason === 'needs-approval' && button('Approve', <Approve hold={hold} />)}
      {reason === 'missing-readings' && button('Estimate', <Estimate point={meteringPoint} period={period} />)}
      {reason === 'disputed' && button('Release', <Release contract={contract} />)}
    </>
  );
}

const COLUMNS: Column<NamedHold>[] = [
  ['Period', 'period'],
  ['Contract', (hold) => <ContractLink {...hold} />],
  ['Customer', ({ customerName }) => <span class="name">{customerName}</span>],
  ['Reason', (hold) => <HoldBadge {...hold} />],
  ['Why', ({ detail }) => <Prose text={detail} />, 'prose'],
  ['SEK with VAT', 'owed', 'number'],
  ['Acts', (hold) => <Remedies hold={hold} />, 'actions'],
];

function footerOf(holds: NamedHold[]): VNode | false {
  const waiting = holds.filter(({ reason }) => reason === 'needs-approval');
  if (waiting.length < 2) return false;
  return (
    <footer class="tools">
      <ActionButton label="Approve several…" opens={<ApproveMany holds={waiting} />} />
    </footer>
  );
}

export function Holds({ through, counts }: { through: string; counts: MonthEnd['held'] }): VNode {
  const [chosen, choose] = useState<Hold['reason'] | undefined>(undefined);
  const reason = counts.find((held) => held.reason === chosen)?.reason;
  const options = counts.map((held) => [held.reason, `${HOLD_NAMES[held.reason]} (${numeral(held.count)})`] as const);
  const choice = <Choice label="Reason" options={[[undefined, 'All'], ...options]} value={reason} onChoose={choose} />;
  return (
    <Panel title="Held" note={`${monthName(through)} and earlier`} tools={counts.length > 1 && choice}>
      <PagedTable
        label="Held invoices"
        load={api.holds}
        filter={{ through, reason }}
        limit={20}
        empty="No invoice is held."
        keyOf={({ contract, period }) => period + contract}
        columns={COLUMNS}
        footer={footerOf}
      />
    </Panel>
  );
}
