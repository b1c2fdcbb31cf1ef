/** The queues of readings that need a person. */
import type { VNode } from 'preact';
import { t } from '../../language/language';
import { LABELS } from '../../language/names';
import { type Parameters, setFilter } from '../../routing';
import { Choice, Heading } from '../../ui/parts';
import { Gaps } from './gaps';
import { Suspects } from './suspects';
import { UnknownMeters } from './unknown-meters';

const QUEUES = [
  {
    id: 'suspects',
    Queue: Suspects,
    name: t('Suspect hours', 'Misstänkta värden'),
    note: t(
      'Hours that have failed a check. Retract a value that is wrong, and acknowledge one that is right.',
      'Timmar som inte klarade en kontroll. Återta ett värde som är fel, och kvittera ett som är rätt.',
    ),
  },
  {
    id: 'gaps',
    Queue: Gaps,
    name: t('Gaps', 'Luckor'),
    note: t('Hours without a value, through yesterday.', 'Timmar som saknar värde, till och med i går.'),
  },
  {
    id: 'meters',
    Queue: UnknownMeters,
    name: t('Unknown meters', 'Okända mätare'),
    note: t(
      'Meters that have sent readings from a time when they stood nowhere. Those count once the meter is placed.',
      'Mätare som har skickat värden från en tid då de inte var placerade. Värdena räknas när mätaren har placerats.',
    ),
  },
] as const;

export function ReadingsView({ show }: Parameters): VNode {
  const { id, Queue, name, note } = QUEUES.find((queue) => queue.id === show) ?? QUEUES[0];
  const options = QUEUES.map((queue) => [queue.id, queue.name] as const);
  const choice = <Choice label={LABELS.show} options={options} value={id} onChoose={(to) => setFilter({ show: to })} />;
  return (
    <>
      <Heading title={name} note={note} tools={choice} />
      <div class="panel" tabIndex={-1}>
        <Queue label={name} />
      </div>
    </>
  );
}
