import {
  AuditModule,
  Explain,
  type Explained,
  type ExplainedHour,
  type ExplainedLine,
  type Message,
  type Origin,
  powerUnit,
} from '#audit';
import { groupBy, grouped, unique } from '#basics';
import { normalTimeText } from '#calendar';
import type { Cli } from '../../cli';
import { counted, labelled } from '../../text';

const MAX_SHOWN_SOURCES = 4;

const by = ({ actor, recordedAt }: Origin): string => `by ${actor} at ${normalTimeText(recordedAt)}`;

function messageText(message: Message): string[] {
  const { delivery, file, quality, method, meterId, registeredAt, stream, revision } = message;
  const how = [quality, method, meterId && `meter ${meterId}`, `registered ${normalTimeText(registeredAt)}`];
  return [
    `${how.filter(Boolean).join(', ')}, stored ${by(message)}`,
    `${file ? `${file}, ` : ''}${delivery}`,
    `${stream}, event ${revision}`,
  ];
}

function registersText({ from, to, constant }: ExplainedHour['registers'][number], unit: string): string {
  const read = ({ at, register, delivery }: typeof from): string =>
    `${grouped(register)} at ${normalTimeText(at)}${delivery === null ? ' (swap reading)' : ''}`;
  return `registers ${read(from)} and ${read(to)}, in ${unit}h, times ${grouped(constant)}`;
}

function hourText({ at, power, channel, messages, registers, installations, outages }: ExplainedHour): string[] {
  const values = messages.flatMap((message) => message.values).sort((a, b) => a.at.localeCompare(b.at));
  const parts = values.length > 1 ? ` (${values.map(({ energy }) => grouped(energy)).join(' + ')})` : '';
  const heading = `${normalTimeText(at)}, ${grouped(power)} ${powerUnit(channel)}${parts}`;
  const behind = [
    ...registers.map((pair) => registersText(pair, powerUnit(channel))),
    ...installations.map(
      (one) =>
        `meter ${one.meter} at ${one.meteringPoint}, constant ${grouped(one.constant)}: installation ${one.id}, stored ${by(one)}`,
    ),
    ...outages.map(
      (one) =>
        `outage ${one.id} from ${normalTimeText(one.from)} until ${normalTimeText(one.until)}, stored ${by(one)}`,
    ),
    ...messages.flatMap(messageText),
  ];
  return labelled({ Hour: [heading, ...behind.map((line) => `  ${line}`)] });
}

function variablesText({ figures }: ExplainedLine): string[] {
  return [...groupBy(figures, ({ name }) => name)].map(([name, months]) => {
    const same = unique(months.map(({ value }) => grouped(value)));
    const values = same.length === 1 ? same : months.map(({ month, value }) => `${grouped(value)} in ${month}`);
    return `${name} = ${values.join(', ')}: ${months[0]?.meaning}`;
  });
}

function lineText(line: ExplainedLine): string[] {
  const { code, description, month, amount, formula, steps, version, added, instalments = [] } = line;
  return [
    '',
    `${code} · ${description} · ${month} · ${grouped(amount)}`,
    ...labelled({
      Formula: [formula, ...steps.map((step) => `= ${step}`)],
      When: line.condition,
      Where: variablesText(line),
      Due: instalments.map((one) => `${one.month}  ${one.due}`),
      Billed: instalments.map((one) => `${one.month}  ${one.billed}`),
      Clause: line.clause && [line.clause, version?.sheet].filter(Boolean).join(', in '),
      'Read as': line.reading,
      Version: version && `${version.of} from ${version.from}, published ${by(version)}`,
      Added: added && `${by(added)}: ${added.reason}`,
    }),
    ...line.hours.flatMap(hourText),
  ];
}

function sourcesText({ messages }: Explained): string[] {
  return [...groupBy(messages, ({ month }) => month)].map(([month, own]) => {
    const sources = unique(own.map(({ file, delivery }) => file ?? delivery.split(':', 2).join(':')));
    const shown = [...sources.slice(0, MAX_SHOWN_SOURCES), ...(sources.length > MAX_SHOWN_SOURCES ? ['…'] : [])];
    return `The values of ${month} came in ${counted(own.length, 'message')}, from ${shown.join(', ')}.`;
  });
}

function explainedText(explained: Explained): string {
  const { number, kind, contract, period, total, credits, replaces, reason, agreement, lines, waived } = explained;
  const verdict = {
    agrees: 'Its inputs give what was issued.',
    differs: 'Its inputs give the lines above, which is NOT what was issued:',
    'other-calculation': 'Another version of the calculation issued it, and this one gives the lines above:',
  }[agreement.verdict];
  return [
    `${number} · ${kind.replace('-', ' ')} for ${period} · ${contract} · ${grouped(total)} SEK with VAT`,
    ...labelled({ Credits: credits && `all of ${credits}, whose lines follow`, Replaces: replaces, Reason: reason }),
    ...lines.flatMap(lineText),
    '',
    ...waived.map((waiver) => `${waiver.code} was waived ${by(waiver)}: ${waiver.reason}`),
    ...sourcesText(explained),
    'Times are Swedish normal time (UTC+1).',
    verdict,
    ...agreement.differences.map((difference) => `  ${difference}`),
  ].join('\n');
}

export function register(cli: Cli): void {
  cli
    .command(
      'explain <number> [code]',
      "Show each line's formula with its figures, its clause and tariff version, and the hours and messages behind it",
      'explain SKARA-12',
      'explain SKARA-12 overrun',
    )
    .action(async (number: string, code: string | undefined) => {
      const explained = await cli.execute(AuditModule, new Explain(number, code));
      cli.print(explained, explainedText);
      if (explained.agreement.verdict === 'differs') cli.needsPerson();
    });
}
