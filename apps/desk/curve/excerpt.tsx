/** A few days of a curve, to be opened under a row of a list. */
import { mapValues } from 'es-toolkit/object/mapValues';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addDays, dayAt, earliest, HOUR_MS, spanOfDays } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import type { Channel } from '#metering/rules';
import { api } from '../api';
import { t } from '../language/language';
import { Empty, Loaded, useLoad } from '../ui/loading';
import { loadYear, WithQuarters } from './curve';
import { Figure } from './figure';
import { around, type Viewport, yearShown } from './viewport';

const HOURS_BESIDE = 36;
const METER_DAYS = 31;

export function PointExcerpt({ point, channel, from, until }: Stretch & { point: string; channel: Channel }): VNode {
  const [first, end] = [Date.parse(from) / HOUR_MS, Date.parse(until) / HOUR_MS];
  const span = around((first + end) / 2, end - first + 2 * HOURS_BESIDE, yearShown({ first, end }));
  const [viewport, moveTo] = useState<Viewport>({ ...span, channel, cursorMs: Date.parse(from) });
  return (
    <Loaded from={useLoad(loadYear, { point }, yearShown(viewport))}>
      {(hours) => <WithQuarters subject={{ point }} hours={hours} viewport={viewport} moveTo={moveTo} />}
    </Loaded>
  );
}

async function loadMeter(meter: string, days: { from: string; through: string }): Promise<LoadCurve> {
  const { start, powers } = await api.meterCurve(meter, days);
  const unmarked = { missing: [], estimated: [], suspect: [], highLoad: [] };
  const channels = mapValues(powers, (own) => ({ ...unmarked, powers: own ?? [] }));
  return { start, minutes: 60, channels, subscriptions: [], billed: [] };
}

function MeterFigure({ hours, first }: { hours: LoadCurve; first: Viewport }): VNode {
  const [viewport, moveTo] = useState(first);
  return <Figure hours={hours} viewport={viewport} moveTo={moveTo} />;
}

/** The first month of what an unknown meter has sent, as it sent it. */
export function MeterExcerpt({ meter, ...stretch }: Stretch & { meter: string }): VNode {
  const from = dayAt(Date.parse(stretch.from));
  const through = earliest(
    addDays(from, METER_DAYS - 1),
    dayAt(Math.max(Date.parse(stretch.from), Date.parse(stretch.until) - 1)),
  );
  return (
    <Loaded from={useLoad(loadMeter, meter, { from, through })}>
      {(hours) => {
        const [channel] = Object.keys(hours.channels) as Channel[];
        if (!channel) return <Empty>{t('Its readings make no whole hour.', 'Dess värden ger ingen hel timme.')}</Empty>;
        return <MeterFigure hours={hours} first={{ ...spanOfDays(from, through), channel }} />;
      }}
    </Loaded>
  );
}
