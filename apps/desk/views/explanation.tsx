import type { VNode } from 'preact';
import type { ExplainedHour, ExplainedLine, Origin } from '#audit/rules';
import { groupBy, unique } from '#basics';
import { normalTimeText } from '#calendar';
import type { Document } from '#invoicing/rules';
import { clockTime, longDay, numeral, powerUnit, sentence, shortMonth } from '../format';
import { href } from '../routing';
import { Facts } from '../ui/parts';

export function by({ actor, recordedAt }: Origin): string {
  return `by ${actor} on ${normalTimeText(recordedAt)}`;
}

export function hourHref(of: Document, { at, channel }: Pick<ExplainedHour, 'at' | 'channel'>): string {
  return href('point', { id: of.meteringPoint, contract: of.contract, at, channel });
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
      {hour.registers.map(({ from, to, constant }) => (
        <p class="quiet">
          Registers {numeral(from.register)} at {clockTime(from.at)} and {numeral(to.register)} at {clockTime(to.at)},
          times {numeral(constant)}
        </p>
      ))}
      {hour.installations.map((one) => (
        <p class="quiet">
          Meter {one.meter} at {one.meteringPoint}, constant {numeral(one.constant)}, stored {by(one)}
        </p>
      ))}
      {hour.outages.map((one) => (
        <p class="quiet">
          Outage {one.id}, stored {by(one)}
        </p>
      ))}
      {hour.messages.map((message) => (
        <p class="quiet">
          {[sentence(message.quality), message.method, message.meterId && `meter ${message.meterId}`]
            .filter(Boolean)
            .join(', ')}
          , stored {by(message)}, from <span title={message.delivery}>{message.file ?? message.delivery}</span>
        </p>
      ))}
    </>
  );
}

function variablesOf({ figures }: ExplainedLine): VNode[] {
  return [...groupBy(figures, ({ name }) => name)].map(([name, months]) => {
    const same = unique(months.map(({ value }) => numeral(value)));
    const values =
      same.length === 1 ? same : months.map(({ month, value }) => `${numeral(value)} in ${shortMonth(month)}`);
    return (
      <p>
        {name} = {values.join(', ')} <span class="quiet">· {months[0]?.meaning}</span>
      </p>
    );
  });
}

export function Explanation({ line, of }: { line: ExplainedLine; of: Document }): VNode {
  const { formula, steps, clause, version, added, instalments, hours } = line;
  const monthly = (side: 'due' | 'billed'): VNode[] | undefined =>
    instalments?.map((one) => (
      <p>
        <span class="quiet month">{shortMonth(one.month)}</span> {one[side]}
      </p>
    ));
  return (
    <Facts
      kind="working"
      of={{
        Formula: [formula, ...steps.map((step) => `= ${step}`)].map((text) => <p class="formula">{text}</p>),
        When: line.condition,
        Where: line.figures.length > 0 && variablesOf(line),
        Due: monthly('due'),
        Billed: monthly('billed'),
        [hours.length > 1 ? 'Hours' : 'Hour']: hours.length > 0 && hours.map((hour) => <Hour hour={hour} of={of} />),
        Clause: clause && [clause, version?.sheet].filter(Boolean).join(', in '),
        'Read as': line.reading,
        Version: version && `${version.of} from ${version.from}, published ${by(version)}`,
        Added: added && `${sentence(by(added))}: ${added.reason}`,
      }}
    />
  );
}
