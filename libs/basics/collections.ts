// Each function is taken from its own module, since loading all of es-toolkit's would slow every command's start.
export { chunk as chunks } from 'es-toolkit/array/chunk';
export { uniq as unique } from 'es-toolkit/array/uniq';

/** Node 20 lacks `Map.groupBy`, and es-toolkit's gives an object, which would reorder keys that are numbers. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The last item of each key. */
export function indexBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T> {
  const index = new Map<Key, T>();
  for (const item of items) index.set(keyOf(item), item);
  return index;
}

/**
 * Remembers a pure function's results, and forgets them all at `limit`. Rating makes several of these for each
 * invoice, and with an `LRUCache` in each, a month's settlement takes over a tenth longer.
 */
export function memoized<Key, Value>(compute: (key: Key) => Value, limit = 10_000): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= limit) known.clear();
      known.set(key, (value = compute(key)));
    }
    return value;
  };
}
