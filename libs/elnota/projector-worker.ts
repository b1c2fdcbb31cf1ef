/** What a `ProjectorThread` runs. To the store, it is one more process that projects. */
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf, Mutex, present, type Progress } from '#basics';
import { type Advance, connect, Store, type StoreAddress, StoreUnavailable } from '#event-store';
import { PROJECTIONS } from './projections';

/** A number asks for a catch-up. Each request has a higher one than the last. */
export type Request = number | 'close';

type Outcome = { readonly advance: Advance } | { readonly fault: string; readonly isUnavailable: boolean };

/** One catch-up answers every request that came before it began. */
export type Answer = { readonly progress: Parameters<Progress> } | ({ readonly through: number } & Outcome);

const port = present(parentPort ?? undefined, 'a parent thread');
const send = (answer: Answer): void => port.postMessage(answer);

let store: Store | undefined;
let [asked, answered] = [0, 0];
let isClosing = false;
const mutex = new Mutex();

async function answer(): Promise<void> {
  if (answered === asked || isClosing) return;
  const through = (answered = asked);
  try {
    store ??= new Store(await connect(workerData as StoreAddress), Date.now, PROJECTIONS);
    const advance = await store.readModels.advance((...progress) => {
      if (isClosing) throw new Error('the store is closing');
      send({ progress });
    });
    send({ through, advance });
  } catch (error) {
    send({ through, fault: messageOf(error), isUnavailable: error instanceof StoreUnavailable });
  }
}

async function close(): Promise<void> {
  await store?.close();
  port.close();
}

port.on('message', (request: Request) => {
  if (request === 'close') isClosing = true;
  else asked = request;
  void mutex.runExclusive(request === 'close' ? close : answer);
});
