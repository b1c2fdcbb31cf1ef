import { Mutex as Lock } from 'es-toolkit/promise/mutex';

/** `async-mutex` has this method, but keeps all that the work refers to until the next full garbage collection. */
export class Mutex extends Lock {
  async runExclusive<T>(work: () => T | Promise<T>): Promise<T> {
    await this.acquire();
    try {
      return await work();
    } finally {
      this.release();
    }
  }
}
