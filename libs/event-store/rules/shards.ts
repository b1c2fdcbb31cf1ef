/** The work on readings is divided by metering point into this many shards, which instances share out. */
export const SHARDS = 12;

export const ALL_SHARDS: readonly number[] = Array.from({ length: SHARDS }, (_, shard) => shard);

/** This is FNV-1a. Its upper bits are used, since they depend on every character. */
export function shardOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return (hash >>> 8) % SHARDS;
}
