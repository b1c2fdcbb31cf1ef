/** What a `ProjectorThread` runs. To the store, it is one more process that projects. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Progress } from '#basics/caller';
import { messageOf, present } from '#basics/refusal';
import { connect, type StoreAddress } from '#event-store/connect';
import { StoreUnavailable } from '#event-store/event-log';
import type { Advance } from '#event-store/read-models';
import { Store } from '#event-store/store';
import { PROJECTIONS } from './projections';

/** A number asks for a catch-up, and comes back as the `id` of its answers. */
export type Request = number | 'close';

export type Answer = { readonly id: number } & (
  | { readonly progress: Parameters<Progress> }
  | { readonly advance: Advance }
  | { readonly fault: string; readonly isUnavailable: boolean }
);

const port = present(parentPort ?? undefined, 'a parent thread');
const send = (answer: Answer): void => port.postMessage(answer);

let store: Store | undefined;
let isClosing = false;
let turn = Promise.resolve();

async function advance(id: number): Promise<void> {
  try {
    store ??= new Store(await connect(workerData as StoreAddress), Date.now, PROJECTIONS);
    const advance = await store.readModels.advance((...progress) => {
      if (isClosing) throw new Error('the store is closing');
      send({ id, progress });
    });
    send({ id, advance });
  } catch (error) {
    send({ id, fault: messageOf(error), isUnavailable: error instanceof StoreUnavailable });
  }
}

async function close(): Promise<void> {
  await store?.close();
  port.close();
}

port.on('message', (request: Request) => {
  isClosing ||= request === 'close';
  turn = turn.then(() => (request === 'close' ? close() : advance(request)));
});
