import type { VNode } from 'preact';
import { HOUR_MS } from '#calendar';
import type { LoadCurve } from '#desk';
import type { Stretch } from '#desk/rules';
import { clockTime, kronor, longDay, numeral } from '../language/format';
import { t } from '../language/language';
import { nameOf, powerUnit } from '../language/names';
import { Badge, DocumentLink } from '../ui/parts';
import type { Scene } from './marks';
import { powerAt } from './plot';

export const ESTIMATED = t('Estimated or corrected', 'Beräknat eller rättat');
export const HIGH_LOAD = t('High load', 'Höglasttid');
export const MISSING = t('Missing', 'Saknas');
export const SUSPECT = t('Suspect', 'Misstänkt');

/** All that is known of the hour at this time. */
export function Readout({ hours, quarters, viewport: { channel }, atMs }: Scene & { atMs: number }): VNode {
  const hourMs = Math.floor(atMs / HOUR_MS) * HOUR_MS;
  const isIn = (stretches: readonly Stretch[] = []): boolean =>
    stretches.some(({ from, until }) => Date.parse(from) <= hourMs && hourMs < Date.parse(until));
  const withUnit = (power: string | number | null): string =>
    `${numeral(power === null ? null : Number(power))} ${powerUnit(channel)}`;
  const power = (curve: LoadCurve): string => withUnit(powerAt(curve, channel, atMs));
  const billed = hours.billed.filter((hour) => hour.channel === channel && Date.parse(hour.at) === hourMs);
  const { highLoad, estimated, suspect = [], missing } = hours.channels[channel] ?? {};
  return (
    <>
      <span>
        {longDay(hourMs)} {clockTime(hourMs)}–{clockTime(hourMs + HOUR_MS)}: <b>{power(hours)}</b>
      </span>
      {quarters && (
        <span class="quiet">{`${t('quarter from', 'kvarten från')} ${clockTime(atMs)}: ${power(quarters)}`}</span>
      )}
      {isIn(highLoad) && <Badge>{HIGH_LOAD}</Badge>}
      {isIn(estimated) && <Badge tone="wait">{ESTIMATED}</Badge>}
      {suspect.map((one) => isIn([one]) && <Badge tone="wait">{`${SUSPECT}: ${nameOf(one.check)}`}</Badge>)}
      {isIn(missing) && <Badge tone="bad">{MISSING}</Badge>}
      {billed.map((hour) => (
        <span class="billed-as">
          {t('Billed as', 'Debiterad som')} <b>{withUnit(hour.power)}</b>: {hour.description} {kronor(hour.amount)}{' '}
          {t('on', 'på')} <DocumentLink number={hour.document} />
        </span>
      ))}
    </>
  );
}
