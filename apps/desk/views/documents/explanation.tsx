import type { VNode } from 'preact';
import type { ExplainedHour, ExplainedLine, Origin } from '#audit/rules';
import { groupBy, unique } from '#basics';
import { normalTimeText } from '#calendar';
import type { Document } from '#invoicing/rules';
import { clockTime, formulaText, longDay, monthName, numeral, sentence, shortMonth } from '../../language/format';
import { t } from '../../language/language';
import { LABELS, nameOf, type Names, powerUnit } from '../../language/names';
import { reworded } from '../../language/reword';
import { href } from '../../routing';
import { asProse, Facts } from '../../ui/parts';

export function by({ actor, recordedAt }: Origin): string {
  return t(`by ${actor} on ${normalTimeText(recordedAt)}`, `av ${actor} ${normalTimeText(recordedAt)}`);
}

const stored = (origin: Origin): string => `${t('stored', 'sparat')} ${by(origin)}`;

export function hourHref(of: Document, { at, channel }: Pick<ExplainedHour, 'at' | 'channel'>): string {
  return href('point', { id: of.meteringPoint, contract: of.contract, at, channel, document: of.number });
}

/** What the hour's value was made from. */
function originsOf({ registers, installations, outages, messages }: ExplainedHour): string[] {
  const registerText = ({ register, at }: ExplainedHour['registers'][number]['from']): string =>
    `${numeral(register)} ${t('at', 'kl.')} ${clockTime(at)}`;
  return [
    ...registers.map(({ from, to, constant }) => {
      const [first, last, factor] = [registerText(from), registerText(to), numeral(constant)];
      return t(
        `Registers ${first} and ${last}, times ${factor}`,
        `Mätarställningar ${first} och ${last}, gånger ${factor}`,
      );
    }),
    ...installations.map((one) => {
      const constant = `${t('constant', 'konstant')} ${numeral(one.constant)}`;
      return `${LABELS.meter} ${one.meter} ${t('at', 'på')} ${one.meteringPoint}, ${constant}, ${stored(one)}`;
    }),
    ...outages.map((one) => `${t('Outage', 'Avbrott')} ${one.id}, ${stored(one)}`),
    ...messages.map((one) => {
      const { quality, method, meterId, file, delivery } = one;
      const what = [nameOf(quality), method && nameOf(method), meterId && `${LABELS.meter.toLowerCase()} ${meterId}`];
      return sentence([...what, stored(one), `${t('from', 'från')} ${file ?? delivery}`].filter(Boolean).join(', '));
    }),
  ];
}

function Hour({ hour, of }: { hour: ExplainedHour; of: Document }): VNode {
  const values = hour.messages.flatMap((message) => message.values).sort((a, b) => a.at.localeCompare(b.at));
  return (
    <>
      <p>
        <a href={hourHref(of, hour)}>
          {longDay(hour.at)} {clockTime(hour.at)}
        </a>
        : {values.length > 1 && `${values.map(({ energy }) => numeral(energy)).join(' + ')} = `}
        {numeral(hour.power)} {powerUnit(hour.channel)}
      </p>
      {originsOf(hour).map((text) => (
        <p class="quiet">{text}</p>
      ))}
    </>
  );
}

function variablesOf({ figures }: ExplainedLine): VNode[] {
  return [...groupBy(figures, ({ name }) => name)].map(([name, months]) => {
    const same = unique(months.map(({ value }) => numeral(value)));
    const values =
      same.length === 1
        ? same
        : months.map(({ month, value }) => `${numeral(value)} ${t('in', 'i')} ${shortMonth(month)}`);
    return (
      <p>
        {name} = {values.join('; ')} <span class="quiet">· {formulaText(reworded(months[0]?.meaning ?? '').text)}</span>
      </p>
    );
  });
}

/** A price is named by its line's code, which a clerk does not know. */
function inWords(formula: string, names: Names): string {
  const factors = formula.split(' × ').map((factor) => {
    const line = Object.hasOwn(names, factor) && names[factor];
    return line ? `${t('the price of', 'priset för')} ${line}` : reworded(factor, names).text;
  });
  return factors.join(' × ');
}

export function Explanation({ line, of, names }: { line: ExplainedLine; of: Document; names: Names }): VNode {
  const { formula, steps, clause, version, added, instalments, hours, reading } = line;
  const monthly = (side: 'due' | 'billed'): VNode[] | undefined =>
    instalments?.map((one) => (
      <p>
        <span class="quiet month">{shortMonth(one.month)}</span> {formulaText(one[side])}
      </p>
    ));
  const published =
    version && `${t('from', 'från')} ${monthName(version.from)}, ${t('published', 'publicerad')} ${by(version)}`;
  return (
    <Facts
      kind="working"
      of={{
        [t('Formula', 'Formel')]: [inWords(formula, names), ...steps.map((step) => `= ${step}`)].map((text) => (
          <p class="formula">{formulaText(text)}</p>
        )),
        [t('When', 'När')]: line.condition && formulaText(line.condition),
        [t('Where', 'Där')]: line.figures.length > 0 && variablesOf(line),
        [t('Due', 'Ska vara')]: monthly('due'),
        [t('Billed', 'Fakturerat')]: monthly('billed'),
        [hours.length > 1 ? t('Hours', 'Timmar') : t('Hour', 'Timme')]:
          hours.length > 0 && hours.map((hour) => <Hour hour={hour} of={of} />),
        [t('Clause', 'Villkor')]: clause && [clause, version?.sheet].filter(Boolean).join(t(', in ', ', i ')),
        [t('Read as', 'Tolkning')]: reading && asProse(reading),
        Version: version && `${reworded(version.of).text} ${published ?? ''}`,
        [t('Added', 'Tillagd')]: added && `${sentence(by(added))}: ${added.reason}`,
      }}
    />
  );
}
