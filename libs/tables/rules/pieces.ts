/** A copy that holds on to nothing. A piece cut from a longer text keeps all of that text in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}

/** Like `memoized`, for pieces of a file: what it remembers does not keep the rest of the file in memory. */
export function remembered<Value>(compute: (text: string) => Value, limit = 10_000): (text: string) => Value {
  const known = new Map<string, Value>();
  let last: [string, Value] | undefined;
  return (text) => {
    if (last?.[0] === text) return last[1];
    let value = known.get(text);
    if (value === undefined) {
      if (known.size >= limit) known.clear();
      const own = detached(text);
      known.set(own, (value = compute(own)));
    }
    last = [text, value];
    return value;
  };
}
