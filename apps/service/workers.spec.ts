import { pino } from 'pino';
import { backOffMs, Workers } from './workers';

const newJobs = () => new Workers(pino({ level: 'silent' }));

it('is not ready while a job fails, and is again once it works', async () => {
  const workers = newJobs();
  const seen: unknown[] = [];
  const result = await workers.persist('store', async () => {
    if (seen.push(workers.problems) < 2) throw new Error('connection lost');
    return 'done';
  });
  expect([result, ...seen, workers.problems]).toEqual(['done', {}, { store: 'connection lost' }, {}]);
});

it('backs off for at most ten seconds', () => {
  expect(backOffMs(0)).toBeLessThanOrEqual(200);
  expect(backOffMs(5000)).toBeGreaterThanOrEqual(5000);
  expect(backOffMs(5000)).toBeLessThanOrEqual(10_000);
});

it('lets the step at hand finish when it stops, and ends long work at its next report', async () => {
  const workers = newJobs();
  const steps: string[] = [];
  workers.repeat('settle', 0, async () => {
    await new Promise(setImmediate);
    steps.push('a batch');
    workers.caller('settle').progress?.('issued', 1);
    steps.push('another batch');
  });
  workers.onModuleDestroy();
  await workers.ended();
  expect(steps).toEqual(['a batch']);
  expect(workers.problems).toEqual({ service: 'stopping' });
});
