import type { VNode } from 'preact';
import type { ListedNotice, NoticeFilter } from '#notices';
import { api } from '../api';
import { figure, sentence } from '../format';
import { amend, href, type Parameters } from '../routing';
import { Act, ActButton } from '../ui/act';
import { Choice, Heading, Prose } from '../ui/parts';
import { Pages, Table } from '../ui/table';

function Acknowledge({ id, text }: ListedNotice): VNode {
  return (
    <Act
      title="Acknowledge the notice"
      verb="Acknowledge"
      run={() => api.acknowledge([id]).then(() => 'Acknowledged.')}
    >
      <p>
        <Prose text={text} />
      </p>
    </Act>
  );
}

function subjectOf({ meteringPoint, contract, period }: ListedNotice): VNode | null {
  if (meteringPoint === null) return null;
  const place = { id: meteringPoint, contract: contract ?? undefined, month: period };
  return <a href={href('point', place)}>{contract ?? meteringPoint}</a>;
}

function stateOf(notice: ListedNotice): VNode {
  if (notice.acknowledgedBy) return <span class="quiet">Seen by {notice.acknowledgedBy}</span>;
  const on = `${notice.kind} ${notice.contract ?? ''} ${notice.period}`;
  return (
    <ActButton on={on} opens={<Acknowledge {...notice} />}>
      Acknowledge
    </ActButton>
  );
}

export function Notices({ filter, limit }: { filter: NoticeFilter; limit?: number }): VNode {
  return (
    <Pages
      load={api.notices}
      filter={filter}
      limit={limit}
      empty={filter.open ? 'No notice is open.' : 'No notice has been raised.'}
    >
      {(notices) => (
        <Table
          label="Notices"
          rows={notices}
          keyOf={({ id }) => id}
          columns={[
            ['Period', ({ period }) => period],
            !filter.contract && ['About', subjectOf],
            ['Kind', ({ kind }) => sentence(kind.replaceAll('-', ' '))],
            ['Notice', ({ text }) => <Prose text={text} />, 'prose'],
            ['Cost, SEK', ({ cost }) => figure(cost), 'number'],
            ['Acts', stateOf, 'acts'],
          ]}
        />
      )}
    </Pages>
  );
}

export function NoticesView({ show = 'open' }: Parameters): VNode {
  const options = [
    ['open', 'Open'],
    ['all', 'All'],
  ] as const;
  return (
    <>
      <Heading
        title="Notices"
        note="What the operator should know of. A notice bills nothing."
        tools={<Choice<string> label="Show" options={options} value={show} onChoose={(to) => amend({ show: to })} />}
      />
      <div class="panel" tabIndex={-1}>
        <Notices filter={{ open: show === 'open' || undefined }} />
      </div>
    </>
  );
}
