import type { VNode } from 'preact';
import type { ListedNotice, NoticeFilter } from '#notices';
import { api } from '../api';
import { SEK, sentence } from '../language/format';
import { t } from '../language/language';
import { LABELS, nameOf } from '../language/names';
import { href, type Parameters, setFilter } from '../routing';
import { Action, ActionButton } from '../ui/action';
import { asProse, Choice, ContractLink, Heading } from '../ui/parts';
import { PagedTable } from '../ui/table';

const ACKNOWLEDGE = t('Acknowledge', 'Kvittera');
const OF_COSTS = t(
  'A cost is without VAT, on the hours known at the time. For a charge at year end it is the year’s so far, so such costs do not add up.',
  'En kostnad är utan moms, på de timmar som då var kända. För en avgift vid årsskiftet är den årets hittills, så sådana kostnader ska inte summeras.',
);

export function AcknowledgeButton({ id, text, on }: { id: string; text: VNode | string; on: string }): VNode {
  const run = (): Promise<string> => api.acknowledge([id]).then(() => t('Acknowledged.', 'Kvitterad.'));
  const dialog = (
    <Action title={t('Acknowledge the notice', 'Kvittera aviseringen')} verb={ACKNOWLEDGE} run={run}>
      <p>{text}</p>
    </Action>
  );
  return <ActionButton label={ACKNOWLEDGE} on={on} opens={dialog} />;
}

function subjectOf({ kind, meteringPoint, contract, period }: ListedNotice): VNode | false {
  if (kind === 'unknown-meter') return <a href={href('readings', { show: 'meters' })}>{LABELS.meter}</a>;
  return meteringPoint !== null && <ContractLink meteringPoint={meteringPoint} contract={contract} period={period} />;
}

function textOf({ kind, text }: ListedNotice): VNode {
  return (
    <>
      <b>{sentence(nameOf(kind))}.</b> {asProse(text)}
    </>
  );
}

function stateOf(notice: ListedNotice): VNode {
  const { id, kind, contract, meteringPoint, period, acknowledgedBy } = notice;
  if (acknowledgedBy) return <span class="quiet">{`${t('Seen by', 'Kvitterad av')} ${acknowledgedBy}`}</span>;
  return (
    <AcknowledgeButton
      id={id}
      text={textOf(notice)}
      on={`${nameOf(kind)} ${contract ?? meteringPoint ?? ''} ${period}`}
    />
  );
}

/** The newest comes first. */
export function Notices({ filter, ...paging }: { filter: NoticeFilter; limit?: number; parameter?: string }): VNode {
  return (
    <PagedTable
      {...paging}
      label={t('Notices', 'Aviseringar')}
      load={api.notices}
      filter={{ ...filter, newestFirst: true }}
      empty={
        filter.open
          ? t('No notice is open.', 'Ingen avisering är öppen.')
          : t('There are no notices.', 'Det finns inga aviseringar.')
      }
      keyOf={({ id }) => id}
      footer={(notices) => notices.some(({ cost }) => cost !== null) && <p class="quiet footnote">{OF_COSTS}</p>}
      columns={[
        [LABELS.period, 'period'],
        !filter.contract && [t('About', 'Gäller'), subjectOf],
        [t('Notice', 'Avisering'), textOf, 'prose'],
        [`${t('Cost', 'Kostnad')}, ${SEK}`, 'cost', 'number'],
        [LABELS.acts, stateOf, 'actions'],
      ]}
    />
  );
}

export function NoticesView({ show }: Parameters): VNode {
  const options = [
    [undefined, t('Open', 'Öppna')],
    ['all', t('All', 'Alla')],
  ] as const;
  const shown = show === 'all' ? show : undefined;
  return (
    <>
      <Heading
        title={t('Notices', 'Aviseringar')}
        note={t(
          'What someone should know of. A notice bills nothing.',
          'Sådant som någon bör känna till. En avisering debiterar inget.',
        )}
        tools={
          <Choice label={LABELS.show} options={options} value={shown} onChoose={(to) => setFilter({ show: to })} />
        }
      />
      <div class="panel" tabIndex={-1}>
        <Notices filter={{ open: !shown || undefined }} />
      </div>
    </>
  );
}
