/** Projects on a thread of its own, so that the log is written on one core and followed on another. */
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress } from '#basics/caller';
import type { StoreAddress } from '#event-store/connect';
import { StoreUnavailable } from '#event-store/event-log';
import type { Advance, Projector } from '#event-store/read-models';
import type { Answer, Request } from './projector-worker';

const WORKER = join(__dirname, `projector-worker${extname(__filename)}`);

export class ProjectorThread implements Projector {
  private worker?: Worker;
  private lastId = 0;
  private readonly waiting = new Map<number, (answer: Answer) => void>();

  constructor(private readonly address: StoreAddress) {}

  /** The request is sent at once, since a thread that had to wait for this one between pages would idle. */
  advance(progress?: Progress): Promise<Advance> {
    const id = ++this.lastId;
    return new Promise<Advance>((resolve, reject) => {
      this.waiting.set(id, (answer) => {
        if ('advance' in answer) resolve(answer.advance);
        else if ('fault' in answer) reject(new (answer.isUnavailable ? StoreUnavailable : Error)(answer.fault));
        // A caller that wants to stop throws from its `progress`.
        else new Promise(() => progress?.(...answer.progress)).catch(reject);
      });
      (this.worker ??= this.start()).postMessage(id satisfies Request);
    }).finally(() => this.waiting.delete(id));
  }

  /** The thread ends after the page at hand. To terminate it within a call to SQLite could abort the process. */
  async close(): Promise<void> {
    if (!this.worker) return;
    this.worker.postMessage('close' satisfies Request);
    await new Promise((resolve) => this.worker?.once('exit', resolve));
  }

  /** A thread that has failed fails those who wait for it, and the next call starts another. */
  private start(): Worker {
    const { store, readModels } = this.address;
    let fault = 'the thread that projects has ended';
    return new Worker(WORKER, { workerData: { store, readModels } satisfies StoreAddress })
      .on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer))
      .on('error', (error) => (fault = error.message))
      .on('exit', () => {
        this.worker = undefined;
        for (const [id, answer] of this.waiting) answer({ id, fault, isUnavailable: false });
      });
  }
}
