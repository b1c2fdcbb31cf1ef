import { existsSync } from 'node:fs';
import { ValidationError } from '#basics';
import type { OpenOptions } from '#elnota';
import { isUrl } from '#event-store';
import type { Cli } from './cli';

/** For a command that checks or copies a store: a mistyped path must not become a new store, and pass. */
export function existingStore(cli: Cli): OpenOptions {
  const address = cli.address();
  if (!isUrl(address.store) && !existsSync(address.store))
    throw new ValidationError('TODO', `there is no store at ${address.store}`);
  return { ...address, bare: true };
}
