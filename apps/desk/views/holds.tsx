import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MonthEnd, NamedHold } from '#desk';
import type { Hold } from '#rating/rules';
import { api } from '../api';
import { figure, HOLD_NAMES, monthName } from '../format';
import { href } from '../routing';
import { ActButton } from '../ui/act';
import { Badge, Choice, Panel, Prose } from '../ui/parts';
import { Pages, Table } from '../ui/table';
import { Release } from './adjustments';
import { Approve, ApproveMany, Estimate, Waive } from './remedies';

export function HoldBadge({ reason }: Hold): VNode {
  return <Badge tone={reason === 'needs-approval' ? 'wait' : 'bad'}>{HOLD_NAMES[reason]}</Badge>;
}

function Remedies({ hold }: { hold: NamedHold }): VNode {
  const on = `${hold.contract} ${hold.period}`;
  return (
    <>
      {hold.reason === 'needs-approval' && (
        <>
          <ActButton on={on} opens={<Waive of={hold} />}>
            Waive
          </ActButton>
          <ActButton on={on} opens={<Approve hold={hold} />}>
            Approve
          </ActButton>
        </>
      )}
      {hold.reason === 'missing-readings' && (
        <ActButton on={on} opens={<Estimate point={hold.meteringPoint} period={hold.period} />}>
          Estimate
        </ActButton>
      )}
      {hold.reason === 'disputed' && (
        <ActButton on={on} opens={<Release contract={hold.contract} />}>
          Release
        </ActButton>
      )}
    </>
  );
}

function HoldTable({ holds }: { holds: NamedHold[] }): VNode {
  const waiting = holds.filter(({ reason }) => reason === 'needs-approval');
  return (
    <>
      <Table
        label="Held invoices"
        rows={holds}
        keyOf={({ contract, period }) => period + contract}
        columns={[
          ['Period', ({ period }) => period],
          [
            'Contract',
            ({ contract, meteringPoint, period }) => (
              <a href={href('point', { id: meteringPoint, contract, month: period })}>{contract}</a>
            ),
          ],
          ['Customer', ({ customerName }) => <span class="name">{customerName}</span>],
          ['Reason', (hold) => <HoldBadge {...hold} />],
          ['Why', ({ detail }) => <Prose text={detail} />, 'prose'],
          ['SEK with VAT', ({ owed }) => figure(owed), 'number'],
          ['Acts', (hold) => <Remedies hold={hold} />, 'acts'],
        ]}
      />
      {waiting.length > 1 && (
        <footer class="tools">
          <ActButton opens={<ApproveMany holds={waiting} />}>Approve several…</ActButton>
        </footer>
      )}
    </>
  );
}

export function Holds({ through, counts }: { through: string; counts: MonthEnd['held'] }): VNode {
  const [chosen, choose] = useState<Hold['reason'] | undefined>(undefined);
  const reason = counts.find((held) => held.reason === chosen)?.reason;
  const options = counts.map((held) => [held.reason, `${HOLD_NAMES[held.reason]} (${figure(held.count)})`] as const);
  return (
    <Panel
      title="Held"
      note={`${monthName(through)} and earlier`}
      tools={
        counts.length > 1 && (
          <Choice label="Reason" options={[[undefined, 'All'], ...options]} value={reason} onChoose={choose} />
        )
      }
    >
      <Pages load={api.holds} filter={{ through, reason }} limit={20} empty="No invoice is held.">
        {(holds) => <HoldTable holds={holds} />}
      </Pages>
    </Panel>
  );
}
