import { existsSync } from 'node:fs';
import { Refusal } from '#basics/refusal';
import type { OpenOptions } from '#elnota/elnota';
import { isUrl } from '#event-store/address';
import type { Cli } from './cli';

/** For a command that checks or copies a store: a mistyped path must not become a new store, and pass. */
export function existingStore(cli: Cli): OpenOptions {
  const address = cli.address();
  if (!isUrl(address.store) && !existsSync(address.store)) throw new Refusal(`there is no store at ${address.store}`);
  return { ...address, bare: true };
}
