/** The quick way to the JSON of a reading message, for a record or a line. It gives nothing for anything else. */
import { quickParse } from '#metering/rules';

/** A larger message is read the usual way, where the limits on JSON are checked. */
export const QUICK_BYTES = 1 << 20;
/** A smaller message has too few values to gain from the quick way. */
const FEW_BYTES = 400;

function parsedMessage(text: string): object | undefined {
  try {
    const json = JSON.parse(text) as object;
    return ('meteringPoint' in json || ('meterId' in json && 'start' in json)) && !text.includes('\ufffd')
      ? json
      : undefined;
  } catch {
    return undefined;
  }
}

/** The quick way rounds values to Wh, so it is not for a raw message, which a constant is still to multiply. */
export function messageIn(bytes: Buffer): object | undefined {
  if (bytes[0] !== 0x7b || bytes.length > QUICK_BYTES) return undefined;
  const quick: { meteringPoint?: unknown } | undefined =
    bytes.length > FEW_BYTES && bytes.includes('"meteringPoint"') ? quickParse(bytes, parsedMessage) : undefined;
  return quick?.meteringPoint ? quick : parsedMessage(bytes.toString());
}
