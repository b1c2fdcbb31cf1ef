/** A point's meters and outages. */
import type { VNode } from 'preact';
import { DAY_MS, HOUR_MS, MINUTE_MS, normalTimeText } from '#calendar';
import type { ListedInstallation, ListedOutage } from '#master-data';
import { channelsOf } from '#metering/rules';
import { api } from '../../api';
import { viewportOfHour, type ViewportProps } from '../../curve/viewport';
import { NOTHING, numeral } from '../../language/format';
import { t } from '../../language/language';
import { channelName, LABELS } from '../../language/names';
import { ActionButton } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { Badge, Panel } from '../../ui/parts';
import { Table } from '../../ui/table';
import { isPlacedHere, Unplace } from '../readings/placing';

interface Props extends ViewportProps {
  point: string;
}

const MAX_ROWS = 1000;

/** The newest comes first. */
function inForce<T extends { from: string; cancelled?: boolean }>({ items }: { items: T[] }): T[] {
  return items.filter(({ cancelled }) => !cancelled).sort((a, b) => Date.parse(b.from) - Date.parse(a.from));
}

function TimeButton({ at, viewport, moveTo }: ViewportProps & { at: string }): VNode {
  const show = (): void => {
    moveTo(viewportOfHour(at, viewport.channel));
    document.querySelector<HTMLElement>('.plot')?.focus();
  };
  return (
    <button class="peak" title={t('Show on the curve', 'Visa på kurvan')} onClick={show}>
      {normalTimeText(at)}
    </button>
  );
}

function registersText(registers: ListedInstallation['opening']): VNode[] {
  return channelsOf(registers ?? {}).map(([channel, kwh]) => (
    <p class="quiet">
      {channelName(channel)} {numeral(kwh)}
    </p>
  ));
}

function undoOf(row: ListedInstallation, all: ListedInstallation[]): VNode | false {
  return (
    isPlacedHere(row) && (
      <ActionButton label={t('Undo', 'Ångra')} on={row.meter} opens={<Unplace placed={row} among={all} />} />
    )
  );
}

export function Meters({ point, ...view }: Props): VNode {
  const title = t('Meters', 'Mätare');
  const meterOf = ({ meter, from }: ListedInstallation, all: ListedInstallation[]): VNode => (
    <>
      {meter}{' '}
      {all.some(
        (other) => other.meter !== meter && Math.abs(Date.parse(from) - Date.parse(other.until ?? '')) < DAY_MS,
      ) && <Badge>{t('Swap', 'Mätarbyte')}</Badge>}
    </>
  );
  return (
    <Panel title={title}>
      <Loaded from={useLoad(api.installations, { point, limit: MAX_ROWS })}>
        {(page) => (
          <Table
            label={title}
            rows={inForce(page)}
            empty={t('No meter is registered at the point.', 'Ingen mätare är registrerad på mätpunkten.')}
            columns={[
              [LABELS.meter, (row) => meterOf(row, inForce(page)), 'prose'],
              [t('Constant', 'Konstant'), 'constant', 'number'],
              [LABELS.from, ({ from, opening }) => [<TimeButton at={from} {...view} />, registersText(opening)]],
              [
                LABELS.until,
                ({ until, closing }) => [until ? <TimeButton at={until} {...view} /> : NOTHING, registersText(closing)],
              ],
              page.items.some(isPlacedHere) && [LABELS.acts, (row) => undoOf(row, inForce(page)), 'actions'],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function lengthOf({ from, until }: ListedOutage): string {
  const ms = Date.parse(until) - Date.parse(from);
  return `${numeral(Math.floor(ms / HOUR_MS))} h ${Math.floor((ms % HOUR_MS) / MINUTE_MS)} min`;
}

export function Outages({ point, ...view }: Props): VNode {
  const title = t('Outages', 'Avbrott');
  return (
    <Panel title={title}>
      <Loaded from={useLoad(api.outages, { point, limit: MAX_ROWS })}>
        {(page) => (
          <Table
            label={title}
            rows={inForce(page)}
            empty={t('No outage is registered at the point.', 'Inget avbrott är registrerat på mätpunkten.')}
            columns={[
              [t('Outage', 'Avbrott'), 'id', 'prose'],
              [LABELS.from, ({ from }) => <TimeButton at={from} {...view} />],
              [LABELS.until, ({ until }) => normalTimeText(until)],
              [t('Length', 'Längd'), lengthOf, 'number'],
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
