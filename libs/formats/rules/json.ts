/** Reading messages and IEC 61968-9 as JSON: one value a line, or one document. */
import { breathe, grouped, placed, ValidationError } from '#basics';
import { MINUTE_MS } from '#calendar';
import { channelsOf, type Reading, readMessage } from '#metering/rules';
import { linesOf, parseJson, type Text } from '#tables/rules';
import { CimReader, isCim } from './cim/cim';
import { messageIn, QUICK_BYTES } from './quick-message';
import { type Interpretation, Notes, type ReadContext } from './reader';
import { assemble } from './series/assemble';
import { SampleBuffer, type SeriesKind } from './series/sample-buffer';

/** The longest line or document. A message with a year of five-minute values in four channels has 4 million. */
const MAX_LENGTH = 50_000_000;

/** Goes by how the first line ends and the second begins. The first may be very long, so only its last character is kept. */
async function isOneValueALine(text: Text, head: string): Promise<boolean> {
  if (head.startsWith('[')) return false;
  let [last, hasEnded] = ['', false];
  for await (const piece of text()) {
    for (const [index, part] of piece.split(/[\r\n]/).entries()) {
      const written = part.trim();
      hasEnded ||= index > 0 && last !== '';
      if (written && hasEnded) return last === '}' || (written.startsWith('{') && !'[,:'.includes(last));
      last = written.at(-1) ?? last;
    }
  }
  return last === '}';
}

async function documentOf(pieces: Text): Promise<string> {
  let text = '';
  for await (const piece of pieces()) {
    if ((text += piece).length <= MAX_LENGTH) continue;
    const cause = `is a JSON document of more than ${grouped(MAX_LENGTH)} characters: write one message a line`;
    throw new ValidationError('limit-exceeded', cause);
  }
  return text;
}

/**
 * Gathers the registers of the channels that have no values in the message, and gives what is left of it. A file often has a
 * line for each register, and this stores them as a few long readings.
 */
function withoutLoneRegisters(reading: Reading, registers: SampleBuffer, place: number): Reading {
  if (!reading.dials) return reading;
  const { point, startMs, minutes, quality, meterId, constant, registeredAtMs = 0 } = reading;
  const isRaw = point === undefined;
  let dials: Reading['dials'];
  for (const [channel, values] of channelsOf(reading.dials)) {
    const kind: SeriesKind = {
      channel,
      measure: 'register',
      factor: 1,
      quality,
      stamp: 'start',
      meterId,
      constant,
      isRaw,
    };
    if (reading.wh[channel]) (dials ??= {})[channel] = values;
    else {
      for (const [index, value] of values.entries()) {
        const atMs = startMs + index * minutes * MINUTE_MS;
        if (value !== null) registers.add(point, { kind, atMs, isLocal: false, minutes, value, registeredAtMs, place });
      }
    }
  }
  return { ...reading, dials, constant: dials && constant };
}

export async function readJson(text: Text, head: string, context: ReadContext): Promise<Interpretation> {
  const { flags, nowMs, emit } = context;
  const registers = new SampleBuffer(context.scratch);
  let cim: CimReader | undefined;
  const read = (json: unknown, place: number): void => {
    const isMessage = typeof json !== 'object' || json === null || 'meteringPoint' in json;
    if (!isMessage && isCim(json)) {
      (cim ??= new CimReader(context, 'reading')).add(json);
      return;
    }
    const namesPoint = Boolean((json as { meteringPoint?: unknown } | null)?.meteringPoint);
    const reading = withoutLoneRegisters(
      readMessage(json, nowMs, namesPoint ? undefined : flags.use('point')),
      registers,
      place,
    );
    if (channelsOf(reading.wh).length > 0) emit(reading);
  };

  const placeName = (await isOneValueALine(text, head)) ? 'line' : 'message';
  let place = 0;
  const readNext = (json: () => unknown): void => {
    try {
      read(json(), place);
    } catch (error) {
      throw place === 0 ? error : placed(error, `${placeName} ${place}`);
    }
  };
  if (placeName === 'line') {
    for await (const lines of linesOf(text, MAX_LENGTH)) {
      for (const line of lines)
        if (++place && line.trim())
          readNext(() => (line.length <= QUICK_BYTES && messageIn(Buffer.from(line))) || parseJson(line.trim()));
      await breathe();
    }
  } else {
    const json = parseJson(await documentOf(text));
    for (const item of Array.isArray(json) ? (json as unknown[]) : [json]) {
      if (item !== json) place++;
      readNext(() => item);
      await breathe();
    }
  }
  const leftOut = new Notes();
  await assemble(registers, context, { placeName, leftOut, areMessages: true });
  return cim?.finish('IEC 61968-9 MeterReadings, JSON') ?? { format: 'reading messages', leftOut: [...leftOut] };
}
