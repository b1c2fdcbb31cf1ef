/** Placing a meter at a point, and undoing that. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { addDays, dayAt, HOUR_MS, normalTimeText } from '#calendar';
import type { ListedInstallation } from '#master-data';
import type { UnknownMeter } from '#metering';
import { api } from '../../api';
import { numeral, typedNumber } from '../../language/format';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { href } from '../../routing';
import { Action, Field, type Fields } from '../../ui/action';
import { Loaded, useLoad } from '../../ui/loading';
import { Warnings } from '../../ui/parts';

export const PLACE = t('Place', 'Placera');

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

/** How many hours the meter has values for in the month after this time. */
async function hoursAfter(meter: string, from: string): Promise<number> {
  const day = dayAt(Date.parse(from));
  const { start, powers } = await api.meterCurve(meter, { from: day, through: addDays(day, 30) });
  const skipped = Math.ceil((Date.parse(from) - Date.parse(start)) / HOUR_MS);
  return Math.max(
    0,
    ...Object.values(powers).map((own) => own.slice(skipped).filter((power) => power !== null).length),
  );
}

/** A meter that goes on sending has hardly been taken down, so a swap must be confirmed. */
function Swap({ standing: { meter, constant }, from }: { standing: ListedInstallation; from: string }): VNode {
  const later = useLoad(hoursAfter, meter, from).value ?? 0;
  const goesOn = t(
    `${meter} has sent values for ${numeral(later)} hours in the month after that time. All its later values would stop counting.`,
    `${meter} har skickat värden för ${numeral(later)} timmar under månaden efter den tiden. Alla dess senare värden skulle sluta räknas.`,
  );
  return (
    <>
      <Warnings of={[later > 0 && goesOn]} />
      <label>
        <input type="checkbox" required />{' '}
        {t(
          `This is a swap: ${meter}, with the constant ${numeral(constant)}, was taken down at that time`,
          `Detta är ett mätarbyte: ${meter}, med konstanten ${numeral(constant)}, togs ned vid den tiden`,
        )}
      </label>
    </>
  );
}

export function isPlacedHere({ id, meter }: ListedInstallation): boolean {
  return id.startsWith(`${meter}@`);
}

/** The meter that it replaced, if any, stands there again. */
export function Unplace({
  placed,
  among,
}: {
  placed: ListedInstallation;
  among: readonly ListedInstallation[];
}): VNode {
  const { id, meter, from, until } = placed;
  const replaced = among.find((one) => one.until === from && !one.closing);
  const undo = async (): Promise<string> => {
    await api.install([{ id, cancelled: true }, ...(replaced ? [{ ...replaced, until }] : [])]);
    return t(`${meter} no longer stands here.`, `${meter} är inte längre placerad här.`);
  };
  return (
    <Action
      title={t(`Undo the placing of ${meter}`, `Ångra placeringen av ${meter}`)}
      verb={t('Undo', 'Ångra')}
      run={undo}
    >
      <p>
        {t('Its values no longer count here.', 'Dess värden räknas inte längre här.')}{' '}
        {replaced && t(`Those of ${replaced.meter} count again.`, `Värdena från ${replaced.meter} räknas igen.`)}
      </p>
    </Action>
  );
}

/** The id follows from the meter and the time, so sending it again changes nothing. */
export function Place({ meter, from: firstRead }: UnknownMeter): VNode {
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
            <Warnings of={[point && !customers && unknown]} />
          </div>
        )}
      </Loaded>
      {standing && <Swap standing={standing} from={from} key={standing.id} />}
    </Action>
  );
}
