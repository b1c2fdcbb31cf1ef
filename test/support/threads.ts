// A thread is outside jest, so it gets the loader that lets it run the source.
jest.mock('node:worker_threads', () => {
  const real = jest.requireActual('node:worker_threads');
  class Worker extends real.Worker {
    constructor(file: string, options: object) {
      super(file, { ...options, execArgv: ['-r', require.resolve('../stores/typescript.js')] });
    }
  }
  return { ...real, Worker };
});
