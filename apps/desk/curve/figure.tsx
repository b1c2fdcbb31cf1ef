import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { HOUR_MS } from '#calendar';
import { longDay } from '../language/format';
import { t } from '../language/language';
import { powerUnit } from '../language/names';
import { Legend } from '../ui/chart';
import { type Scene, subscriptionsIn } from './marks';
import { Plot, stepMsOf } from './plot';
import { ESTIMATED, HIGH_LOAD, MISSING, Readout, SUSPECT } from './readout';
import { panned, spanOfYear, stepped, type ViewportProps, yearShown, zoomed } from './viewport';

const KEYS = t(
  'Load curve. The arrows step, plus and minus zoom, Page Up and Page Down pan, and 0 shows the year.',
  'Lastkurva. Pilarna stegar, plus och minus zoomar, Page Up och Page Down panorerar och 0 visar året.',
);

function SceneLegend(scene: Scene): VNode {
  const { hours, quarters, viewport } = scene;
  const [subscriptions, own] = [subscriptionsIn(scene), hours.channels[viewport.channel]];
  const has = (marks: readonly unknown[] = []): boolean => marks.length > 0;
  return (
    <Legend
      of={{
        hours: `${t('Hour’s mean', 'Timmedel')}, ${powerUnit(viewport.channel)}`,
        quarters: quarters !== undefined && t('Quarter’s mean', 'Kvartsmedel'),
        subscription: has(subscriptions) && t('Subscription', 'Abonnerad effekt'),
        winter: subscriptions.some(({ winterKw }) => winterKw) && t('Winter subscription', 'Abonnerad vintereffekt'),
        'high-load': has(own?.highLoad) && HIGH_LOAD,
        billed: has(hours.billed) && t('Billed peak', 'Debiterad topp'),
        estimated: has(own?.estimated) && ESTIMATED,
        suspect: has(own?.suspect) && SUSPECT,
        missing: has(own?.missing) && MISSING,
      }}
    />
  );
}

/** The plot, with its legend and two readouts: the chosen hour's, which stays, and that of the hour under the pointer. */
export function Figure({ moveTo, ...scene }: Scene & ViewportProps): VNode {
  const { viewport } = scene;
  const { first, end, cursorMs, channel } = viewport;
  const [hoverMs, setHover] = useState<number | undefined>(undefined);
  const whole = { channel, ...spanOfYear(yearShown(viewport)) };
  const keys = new Map([
    ['ArrowLeft', stepped(viewport, -stepMsOf(scene))],
    ['ArrowRight', stepped(viewport, stepMsOf(scene))],
    ['PageUp', panned(viewport, -1)],
    ['PageDown', panned(viewport, 1)],
    ['+', zoomed(viewport, 1 / 3)],
    ['-', zoomed(viewport, 3)],
    ['0', whole],
  ]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = keys.get(event.key);
    if (!next || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    moveTo(next, { isSlight: true });
  };
  const [from, through] = [longDay(first * HOUR_MS), longDay(end * HOUR_MS - 1)];
  const range = t(
    `${from} to ${through}, on normal time (UTC+1). Drag to zoom, and click to choose an hour.`,
    `${from} till ${through}, i normaltid (UTC+1). Dra för att zooma, och klicka för att välja en timme.`,
  );
  return (
    <>
      <p class="readout" role="status" aria-label={t('Readout', 'Avläsning')}>
        {cursorMs === undefined ? <span class="quiet">{range}</span> : <Readout {...scene} atMs={cursorMs} />}
      </p>
      <div
        class="plot"
        role="application"
        tabIndex={0}
        aria-label={KEYS}
        onKeyDown={onKeyDown}
        onDblClick={() => moveTo(whole)}
      >
        <Plot {...scene} moveTo={moveTo} onHover={setHover} />
      </div>
      <div class="readout under">
        {hoverMs === undefined ? <SceneLegend {...scene} /> : <Readout {...scene} atMs={hoverMs} />}
      </div>
    </>
  );
}
