/** What a `ProjectorThread` runs. To the store, it is one more process that projects. */
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, Mutex, present, type Progress } from '#basics';
import { connect, type Demand, Store, type StoreAddress, StoreUnavailable } from '#event-store';
import { PROJECTIONS } from './projections';

export type Request = { readonly id: number; readonly demand: Demand } | 'close';

type Outcome = { readonly projected: number } | { readonly fault: string; readonly isUnavailable: boolean };

/** `to` are the ids of the requests. One catch-up answers all that asked for the same thing before it began. */
export type Answer = { readonly to: readonly number[] } & ({ readonly progress: Parameters<Progress> } | Outcome);

const port = present(parentPort ?? undefined, 'a parent thread');
const send = (answer: Answer): void => port.postMessage(answer);

let store: Store | undefined;
const opening = new Mutex();
/** For each demand that is being worked on, the requests that have come since the catch-up began. */
const queues = new Map<string, { ids: number[]; done?: Promise<void> }>();
let isClosing = false;

async function open(): Promise<Store> {
  return (store ??= new Store(await connect(workerData as StoreAddress), Date.now, PROJECTIONS));
}

async function answer(demand: Demand, to: readonly number[], queued: readonly number[]): Promise<void> {
  try {
    const { readModels } = await opening.runExclusive(open);
    const projected = await readModels.advance(demand, (...progress) => {
      if (isClosing) throw new Error('the store is closing');
      send({ to: [...to, ...queued], progress });
    });
    send({ to, projected });
  } catch (error) {
    send({ to, fault: messageOf(error), isUnavailable: error instanceof StoreUnavailable });
  }
}

async function work(demand: Demand, ids: number[]): Promise<void> {
  while (ids.length > 0 && !isClosing) await answer(demand, ids.splice(0), ids);
  queues.delete(JSON.stringify(demand));
}

async function close(): Promise<void> {
  isClosing = true;
  await store?.readModels.stop();
  for (const { done } of [...queues.values()]) await done;
  await store?.close();
  port.close();
}

port.on('message', (request: Request) => {
  if (request === 'close') return void close();
  if (isClosing) return;
  const key = JSON.stringify(request.demand);
  const queue = queues.get(key) ?? { ids: [] };
  queues.set(key, queue);
  queue.ids.push(request.id);
  queue.done ??= work(request.demand, queue.ids);
});
