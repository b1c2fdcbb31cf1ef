import type { VNode } from 'preact';
import { normalTimeText } from '#calendar';
import type { SuspectMonth } from '#desk';
import type { DeliveredValues } from '#metering';
import { api } from '../../api';
import { PointExcerpt } from '../../curve/excerpt';
import { monthName, numeral, sentence } from '../../language/format';
import { t } from '../../language/language';
import { LABELS, nameOf } from '../../language/names';
import { href } from '../../routing';
import { Action, ActionButton, expectAsShown, type Fields, Reason } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { asProse, Badge } from '../../ui/parts';
import { PagedTable, Table, useOpenRows } from '../../ui/table';
import { AcknowledgeButton } from '../notices';

type SuspectHour = SuspectMonth['hours'][number];

const RETRACT = t('Retract', 'Återta');

function Values({ label, rows, empty }: { label: string; rows: DeliveredValues[]; empty?: string }): VNode {
  return (
    <Table
      label={label}
      rows={rows}
      empty={empty}
      columns={[
        [label, 'delivery', 'prose'],
        [LABELS.from, ({ from }) => normalTimeText(from)],
        [LABELS.until, ({ until }) => normalTimeText(until)],
        ['kWh', 'energy', 'number'],
      ]}
    />
  );
}

function Retract({ point, hour: { from, until, channel } }: { point: string; hour: SuspectHour }): VNode {
  const request = { point, from, through: until, channel };
  const trial = { ...request, reason: 'A dry run', dryRun: true };
  const dryRun = useLoad(api.retract, trial);
  const retract = async ({ reason = '' }: Fields): Promise<VNode> => {
    // A retraction that is sent twice would take the next best values too.
    await expectAsShown(api.retract(trial), dryRun.fresh);
    const { counting } = await api.retract({ ...request, reason });
    const gaps = (
      <a href={href('readings', { show: 'gaps' })}>{t('The hour is now a gap.', 'Timmen är nu en lucka.')}</a>
    );
    return (
      <>
        {t('Retracted.', 'Återtaget.')} {counting.length === 0 && gaps}
      </>
    );
  };
  return (
    <Action
      title={`${RETRACT} ${normalTimeText(from)} ${t('at', 'på')} ${point}`}
      verb={RETRACT}
      run={dryRun.fresh && retract}
    >
      <p>
        {t(
          'The values stay in the log, but no longer count. The next run corrects any invoice that rests on them.',
          'Värdena ligger kvar i loggen men räknas inte längre. Nästa körning rättar de fakturor som bygger på dem.',
        )}
      </p>
      <Loaded from={dryRun}>
        {({ retracted, counting }) => (
          <>
            <Values label={t('To retract', 'Återtas')} rows={retracted} />
            <Values
              label={t('Counts afterwards', 'Räknas efteråt')}
              rows={counting}
              empty={t('The hour becomes a gap, which can be estimated.', 'Timmen blir en lucka, som kan beräknas.')}
            />
          </>
        )}
      </Loaded>
      <Reason />
    </Action>
  );
}

function Hours({ point, check, count, hours }: SuspectMonth): VNode {
  const more = numeral(count - hours.length);
  return (
    <>
      <b>{sentence(nameOf(check))}.</b>{' '}
      {count === 0 && <Badge tone="good">{t('No longer suspect', 'Inte längre misstänkt')}</Badge>}
      {hours.map((hour) => (
        <div>
          {asProse(hour.text)}{' '}
          <ActionButton
            label={RETRACT}
            on={`${point} ${normalTimeText(hour.from)}`}
            opens={<Retract point={point} hour={hour} />}
          />
        </div>
      ))}
      {count > hours.length && <div class="quiet">{t(`And ${more} more.`, `Och ${more} till.`)}</div>}
    </>
  );
}

const ACKNOWLEDGING = t(
  'The month leaves this list, and its values still count. An invoice that they hold must still be approved.',
  'Månaden tas bort ur listan, och dess värden räknas fortfarande. En faktura som de spärrar måste ändå attesteras.',
);

export function Suspects({ label }: { label: string }): VNode {
  const { button, isOpen } = useOpenRows();
  const actions = ({ notice, point, month, hours }: SuspectMonth): VNode => (
    <>
      {hours.length > 0 && button(notice, point)}
      <AcknowledgeButton id={notice} text={ACKNOWLEDGING} on={`${point} ${month}`} />
    </>
  );
  return (
    <PagedTable
      label={label}
      load={api.suspects}
      filter={{}}
      limit={20}
      empty={t('No hour is suspect.', 'Inget värde är misstänkt.')}
      keyOf={({ notice }) => notice}
      below={({ notice, point, hours: [first] }) =>
        isOpen(notice) && first !== undefined && <PointExcerpt point={point} {...first} />
      }
      columns={[
        [
          LABELS.point,
          ({ point, month }) => [
            <a href={href('point', { id: point, month })}>{point}</a>,
            <p class="quiet">{monthName(month)}</p>,
          ],
        ],
        [t('Hours', 'Timmar'), Hours, 'prose'],
        [LABELS.acts, actions, 'actions'],
      ]}
    />
  );
}
