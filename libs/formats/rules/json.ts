/** Reading messages and IEC 61968-9 as JSON: one value a line, or one document. */
import { grouped, placed, ValidationError } from '#basics';
import { channelsOf, parseMessage, withCounters } from '#metering/rules';
import { linesOf, parseJson, type Text } from '#tables/rules';
import { CimReader, isCim } from './cim/cim';
import { type Intake, type Interpretation, Notes } from './format';
import { assemble } from './series/assemble';
import { type Kind, SampleBuffer } from './series/sample-buffer';

/** The longest line or document. A message with a year of five-minute values in four channels has 4 million. */
const MAX_LENGTH = 50_000_000;

function isOneValueALine(head: string): boolean {
  const [first = '', second = ''] = head.trim().split(/\s*[\r\n]\s*/, 2);
  return !first.startsWith('[') && (first.endsWith('}') || (second.startsWith('{') && !/[[,:]$/.test(first)));
}

async function documentOf(pieces: Text): Promise<string> {
  let text = '';
  for await (const piece of pieces()) {
    if ((text += piece).length <= MAX_LENGTH) continue;
    throw new ValidationError(
      'TODO',
      `is a JSON document of more than ${grouped(MAX_LENGTH)} characters: write one message a line`,
    );
  }
  return text;
}

export async function readJson(text: Text, head: string, intake: Intake): Promise<Interpretation> {
  const { options, nowMs, emit } = intake;
  // Counters wait for the whole file, since the next message may hold the next of them.
  const registers = new SampleBuffer(intake.scratch);
  let cim: CimReader | undefined;
  const read = (json: unknown, place: number): void => {
    const isMessage = typeof json !== 'object' || json === null || 'meteringPoint' in json;
    if (!isMessage && isCim(json)) {
      (cim ??= new CimReader(intake, 'reading')).add(json);
      return;
    }
    const { reading, counters } = parseMessage(isMessage ? json : { ...json, meteringPoint: options.point }, nowMs);
    if (channelsOf(reading.wh).length > 0) {
      emit(withCounters(reading, counters));
      return;
    }
    const { point, quality, meterId, registeredAtMs = 0 } = reading;
    for (const { channel, atMs, minutes, dialWh: value, constant } of counters.flat()) {
      const kind: Kind = { channel, measure: 'register', factor: 1, quality, stamp: 'start', meterId, constant };
      registers.add(point, { kind, atMs, isLocal: false, minutes, value, registeredAtMs, place });
    }
  };

  const places = isOneValueALine(head) ? 'line' : 'message';
  let place = 0;
  const readNext = (json: () => unknown): void => {
    try {
      read(json(), place);
    } catch (error) {
      throw place === 0 ? error : placed(error, `${places} ${place}`);
    }
  };
  if (places === 'line') {
    for await (const lines of linesOf(text, MAX_LENGTH)) {
      for (const line of lines) if (++place && line.trim()) readNext(() => parseJson(line.trim()));
    }
  } else {
    const json = parseJson(await documentOf(text));
    for (const item of Array.isArray(json) ? (json as unknown[]) : [json]) {
      if (item !== json) place++;
      readNext(() => item);
    }
  }
  const leftOut = new Notes();
  await assemble(registers, intake, { places, leftOut });
  return cim?.finish('IEC 61968-9 MeterReadings, JSON') ?? { format: 'reading messages', leftOut: leftOut.all };
}
