/** Projects on a thread of its own, so that the log is written on one core and followed on another. */
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress } from '#basics';
import { type Demand, type Projector, type StoreAddress, StoreUnavailable } from '#event-store';
import type { Answer, Request } from './projector-worker';

const WORKER = join(__dirname, `projector-worker${extname(__filename)}`);

export class ProjectorThread implements Projector {
  private worker?: Worker;
  private asked = 0;
  private readonly waiting = new Map<number, (answer: Answer) => void>();

  constructor(private readonly address: StoreAddress) {}

  /** The whole catch-up is one request, so that the worker never waits for the main thread between pages. */
  advance(demand: Demand, progress?: Progress): Promise<number> {
    const id = ++this.asked;
    return new Promise<number>((resolve, reject) => {
      this.waiting.set(id, (answer) => {
        // A caller that wants to stop throws from its `progress`.
        if ('progress' in answer) new Promise(() => progress?.(...answer.progress)).catch(reject);
        else if ('projected' in answer) resolve(answer.projected);
        else reject(new (answer.isUnavailable ? StoreUnavailable : Error)(answer.fault));
      });
      (this.worker ??= this.start()).postMessage({ id, demand } satisfies Request);
    }).finally(() => this.waiting.delete(id));
  }

  /** The thread ends after its current page. Terminating it during a call to SQLite could abort the process. */
  async stop(): Promise<void> {
    if (!this.worker) return;
    this.worker.postMessage('close' satisfies Request);
    await new Promise((resolve) => this.worker?.once('exit', resolve));
  }

  /** A thread that has ended fails those who wait for it, and the next call starts another. */
  private start(): Worker {
    const { store, readModels } = this.address;
    const tell = (answer: Answer): void => answer.to.forEach((id) => this.waiting.get(id)?.(answer));
    let fault = 'the thread that projects has ended';
    return new Worker(WORKER, { workerData: { store, readModels } satisfies StoreAddress })
      .on('message', tell)
      .on('error', (error) => (fault = error.message))
      .on('exit', () => {
        this.worker = undefined;
        tell({ to: [...this.waiting.keys()], fault, isUnavailable: false });
      });
  }
}
