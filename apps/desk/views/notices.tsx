import type { VNode } from 'preact';
import type { ListedNotice, NoticeFilter } from '#notices';
import { api } from '../api';
import { sentence } from '../format';
import { type Parameters, setParameters } from '../routing';
import { Action, ActionButton } from '../ui/action';
import { Choice, ContractLink, Heading, Prose } from '../ui/parts';
import { PagedTable } from '../ui/table';

function Acknowledge({ id, text }: ListedNotice): VNode {
  const run = (): Promise<string> => api.acknowledge([id]).then(() => 'Acknowledged.');
  return (
    <Action title="Acknowledge the notice" verb="Acknowledge" run={run}>
      <p>
        <Prose text={text} />
      </p>
    </Action>
  );
}

function subjectOf({ meteringPoint, contract, period }: ListedNotice): VNode | false {
  return meteringPoint !== null && <ContractLink meteringPoint={meteringPoint} contract={contract} period={period} />;
}

function stateOf(notice: ListedNotice): VNode {
  if (notice.acknowledgedBy) return <span class="quiet">Seen by {notice.acknowledgedBy}</span>;
  const on = `${notice.kind} ${notice.contract ?? ''} ${notice.period}`;
  return <ActionButton label="Acknowledge" on={on} opens={<Acknowledge {...notice} />} />;
}

export function Notices({ filter, limit }: { filter: NoticeFilter; limit?: number }): VNode {
  return (
    <PagedTable
      label="Notices"
      load={api.notices}
      filter={filter}
      limit={limit}
      empty={filter.open ? 'No notice is open.' : 'No notice has been raised.'}

      keyOf={({ id }) => id}
      columns={[
        ['Period', 'period'],
        !filter.contract && ['About', subjectOf],
        ['Kind', ({ kind }) => sentence(kind.replaceAll('-', ' '))],
        ['Notice', ({ text }) => <Prose text={text} />, 'prose'],
        ['Cost, SEK', 'cost', 'number'],
        ['Acts', stateOf, 'actions'],
      ]}
    />
  );
}

export function NoticesView({ show = 'open' }: Parameters): VNode {
  const options = Object.entries({ open: 'Open', all: 'All' });
  return (
    <>
      <Heading
        title="Notices"
        note="What the operator should know of. A notice bills nothing."
        tools={<Choice label="Show" options={options} value={show} onChoose={(to) => setParameters({ show: to })} />}
      />
      <div class="panel" tabIndex={-1}>
        <Notices filter={{ open: show === 'open' || undefined }} />
      </div>
    </>
  );
}
