/** A logo is stored once, in a stream that is named for its content, so that a document needs only its id. */
import { type Caller, grouped, messageOf, NotFound, quoted, ValidationError } from '#basics';
import { chain, Conflict, emptyStream, type EventLog, EventType, sha256, type Store } from '#event-store';

const MAX_PIXELS = 2_000_000;
const MAX_BYTES = 300_000;

export const LogoStored = new EventType<{ png: string }>('LogoStored');

const logoStream = (id: string): string => `logo-${id}`;

export interface Logo {
  readonly id: string;
  readonly png: Buffer;
}

/** The image is decoded and written anew on white, so that no damaged file can stop a PDF later. */
export async function logoFrom(dataUrl: string): Promise<Logo> {
  const refusal = (cause: string): ValidationError => new ValidationError('invalid', `logo: ${cause}`, ['logo']);
  const [, base64] = /^data:image\/png;base64,(.{44,})$/s.exec(dataUrl) ?? [];
  const bytes = Buffer.from(base64 ?? '', 'base64');
  if (bytes.toString('latin1', 1, 4) !== 'PNG' || bytes.length < 24)
    throw refusal(
      base64 ? 'must be a PNG image' : 'must be a PNG image, which a request gives as data:image/png;base64,…',
    );
  if (bytes.readUInt32BE(16) * bytes.readUInt32BE(20) > MAX_PIXELS)
    throw refusal(`has more than ${grouped(MAX_PIXELS)} pixels: scale it down`);
  const { PNG } = await import('pngjs');
  let png: Buffer;
  try {
    png = PNG.sync.write(PNG.sync.read(bytes), { colorType: 2 });
  } catch (error) {
    throw refusal(`is a damaged PNG image (${messageOf(error)})`);
  }
  if (png.length > MAX_BYTES) throw refusal(`takes more than ${grouped(MAX_BYTES)} bytes: scale it down`);
  return { id: sha256(png).slice(0, 32), png };
}

/** Storing one that is there already changes nothing. */
export async function storeLogo(store: Store, { id, png }: Logo, caller: Caller): Promise<void> {
  const draft = LogoStored.draft({ png: png.toString('base64') });
  await store.log.append(chain(emptyStream(logoStream(id)), [draft], store.stamp(caller))).catch((error: unknown) => {
    if (!(error instanceof Conflict)) throw error;
  });
}

export async function readLogo(log: EventLog, id: string): Promise<Buffer> {
  const [event] = await log.read(logoStream(id), 0, 0);
  if (!event) throw new NotFound(`there is no logo ${quoted(id)}`);
  return Buffer.from(LogoStored.read(event).png, 'base64');
}
