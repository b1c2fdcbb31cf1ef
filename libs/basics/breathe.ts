const STRETCH_MS = 20;

let breathedAtMs = 0;

/** Long work awaits this between its steps, so that health checks, heartbeats and other requests get their turn. */
export async function breathe(): Promise<void> {
  if (performance.now() - breathedAtMs < STRETCH_MS) return;
  await new Promise((resolve) => setImmediate(resolve));
  breathedAtMs = performance.now();
}

/** Maps the items one after the other, and breathes between them. */
export async function inTurn<T, Result>(
  items: Iterable<T>,
  work: (item: T) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(await work(item));
    await breathe();
  }
  return results;
}
