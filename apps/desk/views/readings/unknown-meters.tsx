import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { normalTimeText } from '#calendar';
import type { ListedInstallation } from '#master-data';
import type { UnknownMeter } from '#metering';
import { api } from '../../api';
import { MeterExcerpt } from '../../curve/excerpt';
import { typedNumber } from '../../language/format';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { href } from '../../routing';
import { Action, ActionButton, Field, type Fields } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { Warnings } from '../../ui/parts';
import { PagedTable, useOpenRows } from '../../ui/table';

const PLACE = t('Place', 'Placera');

interface Site {
  /** Undefined if no contract or registered point has the id. */
  readonly customers?: string[];
  readonly installations: ListedInstallation[];
}

async function loadSite(point: string): Promise<Site> {
  if (!point) return { installations: [] };
  const [contracts, points, installations] = await Promise.all([
    api.contracts({ point }),
    api.points({ point }),
    api.installations({ point, limit: 1000 }),
  ]);
  const customers = contracts.items.map(({ id, customerDetails }) => `${id}, ${customerDetails.name}`);
  return {
    customers: customers.length + points.items.length > 0 ? customers : undefined,
    installations: installations.items.filter(({ cancelled }) => !cancelled),
  };
}

/** The id follows from the meter and the time, so sending it again changes nothing. */
function Place({ meter, from: firstRead }: UnknownMeter): VNode {
  const [[point, setPoint], [time, setTime]] = [useState(''), useState(normalTimeText(firstRead).replace(' ', 'T'))];
  const site = useLoad(loadSite, point);
  const from = `${time}:00+01:00`;
  const standing = site.fresh?.installations.find((one) => !one.until && Date.parse(one.from) < Date.parse(from));
  const place = async ({ constant = '' }: Fields): Promise<VNode> => {
    const placed = {
      id: `${meter}@${time}`,
      meter,
      meteringPoint: point,
      from,
      constant: typedNumber(constant, 6) ?? constant,
    };
    await api.install([...(standing ? [{ ...standing, until: from }] : []), placed]);
    return (
      <a href={href('point', { id: point, at: from })}>
        {t(`${meter} now stands at ${point}.`, `${meter} är nu placerad på ${point}.`)}
      </a>
    );
  };
  const unknown = t(
    'No contract or registered point has that id.',
    'Inget avtal och ingen registrerad mätpunkt har det id:t.',
  );
  const swap =
    standing &&
    t(
      `This is a swap: ${standing.meter} is taken down at that time.`,
      `Detta är ett mätarbyte: ${standing.meter} tas ned vid den tiden.`,
    );
  return (
    <Action title={`${PLACE} ${t('the meter', 'mätaren')} ${meter}`} verb={PLACE} run={site.fresh?.customers && place}>
      <Field label={LABELS.point}>
        <input
          required
          maxLength={100}
          autocomplete="off"
          onInput={({ currentTarget }) => setPoint(currentTarget.value.replace(/(?<=\d)\s+(?=\d)/g, '').trim())}
        />
      </Field>
      <div class="columns">
        <Field label={LABELS.from} hint={t('on normal time', 'i normaltid')}>
          <input
            type="datetime-local"
            required
            value={time}
            onInput={({ currentTarget }) => setTime(currentTarget.value)}
          />
        </Field>
        <Field label={t('Meter constant', 'Mätarkonstant')} hint={t('1 without a transformer', '1 utan transformator')}>
          <input name="constant" required pattern="\d+([.,]\d{1,6})?" autocomplete="off" />
        </Field>
      </div>
      <Loaded from={site}>
        {({ customers }) => (
          <div role="status">
            {customers?.map((name) => (
              <p>{name}</p>
            ))}
            <Warnings of={[point && !customers && unknown, swap]} />
          </div>
        )}
      </Loaded>
    </Action>
  );
}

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
