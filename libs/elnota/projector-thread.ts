/** Projects on a thread of its own, so that the log is written on one core and followed on another. */
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Progress } from '#basics';
import { type Advance, type Projector, type StoreAddress, StoreUnavailable } from '#event-store';
import type { Answer, Request } from './projector-worker';

const WORKER = join(__dirname, `projector-worker${extname(__filename)}`);

export class ProjectorThread implements Projector {
  private worker?: Worker;
  private asked = 0;
  private readonly waiting = new Set<(answer: Answer) => void>();

  constructor(private readonly address: StoreAddress) {}

  /** The whole catch-up is one request, so that the worker never waits for the main thread between pages. */
  advance(progress?: Progress): Promise<Advance> {
    const request = ++this.asked;
    let listener: (answer: Answer) => void;
    return new Promise<Advance>((resolve, reject) => {
      listener = (answer) => {
        // A caller that wants to stop throws from its `progress`.
        if ('progress' in answer) new Promise(() => progress?.(...answer.progress)).catch(reject);
        else if (answer.through < request) return;
        else if ('advance' in answer) resolve(answer.advance);
        else reject(new (answer.isUnavailable ? StoreUnavailable : Error)(answer.fault));
      };
      this.waiting.add(listener);
      (this.worker ??= this.start()).postMessage(request satisfies Request);
    }).finally(() => this.waiting.delete(listener));
  }

  /** The thread ends after its current page. Terminating it during a call to SQLite could abort the process. */
  async close(): Promise<void> {
    if (!this.worker) return;
    this.worker.postMessage('close' satisfies Request);
    await new Promise((resolve) => this.worker?.once('exit', resolve));
  }

  /** A thread that has ended fails those who wait for it, and the next call starts another. */
  private start(): Worker {
    const { store, readModels } = this.address;
    const tell = (answer: Answer): void => this.waiting.forEach((listener) => listener(answer));
    let fault = 'the thread that projects has ended';
    return new Worker(WORKER, { workerData: { store, readModels } satisfies StoreAddress })
      .on('message', tell)
      .on('error', (error) => (fault = error.message))
      .on('exit', () => {
        this.worker = undefined;
        tell({ through: this.asked, fault, isUnavailable: false });
      });
  }
}
