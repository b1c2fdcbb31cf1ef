import type { VNode } from 'preact';
import { normalTimeText } from '#calendar';
import type { UnknownMeter } from '#metering';
import { api } from '../../api';
import { MeterExcerpt } from '../../curve/excerpt';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { ActionButton } from '../../ui/action';
import { PagedTable, useOpenRows } from '../../ui/table';
import { Place, PLACE } from './placing';

export function UnknownMeters({ label }: { label: string }): VNode {
  const { button, isOpen } = useOpenRows();
  const actions = (unknown: UnknownMeter): VNode => (
    <>
      {button(unknown.meter)}
      <ActionButton label={PLACE} on={unknown.meter} opens={<Place {...unknown} />} />
    </>
  );
  return (
    <PagedTable
      label={label}
      load={api.unknownMeters}
      filter={{}}
      empty={t('No meter is unknown.', 'Ingen mätare är okänd.')}
      keyOf={({ meter }) => meter}
      below={(unknown) => isOpen(unknown.meter) && <MeterExcerpt {...unknown} />}
      columns={[
        [LABELS.meter, 'meter', 'prose'],
        [LABELS.from, ({ from }) => normalTimeText(from)],
        [LABELS.until, ({ until }) => normalTimeText(until)],
        [t('Readings', 'Värden'), 'readings', 'number'],
        [LABELS.acts, actions, 'actions'],
      ]}
    />
  );
}
