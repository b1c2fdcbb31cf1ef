import { hash } from 'node:crypto';

/** Numbers from 0 up to 1, always the same for a seed. For made-up data only: it is a linear congruential generator. */
export function randomFrom(seed: string): () => number {
  let state = parseInt(hash('sha256', seed).slice(0, 8), 16);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
