import { pino } from 'pino';
import { backOffMs, Jobs } from './jobs';

const newJobs = () => new Jobs(pino({ level: 'silent' }));

it('is not ready while a job fails, and is again once it works', async () => {
  const jobs = newJobs();
  const seen: unknown[] = [];
  const result = await jobs.persist('store', async () => {
    if (seen.push(jobs.problems) < 2) throw new Error('connection lost');
    return 'done';
  });
  expect([result, ...seen, jobs.problems]).toEqual(['done', {}, { store: 'connection lost' }, {}]);
});

it('backs off for at most ten seconds', () => {
  expect(backOffMs(0)).toBeLessThanOrEqual(200);
  expect(backOffMs(5000)).toBeGreaterThanOrEqual(5000);
  expect(backOffMs(5000)).toBeLessThanOrEqual(10_000);
});

it('lets the step at hand finish when it stops, and ends long work at its next report', async () => {
  const jobs = newJobs();
  const steps: string[] = [];
  jobs.repeat('settle', 0, async () => {
    await new Promise(setImmediate);
    steps.push('a batch');
    jobs.caller('settle').progress?.('issued', 1);
    steps.push('another batch');
  });
  jobs.onModuleDestroy();
  await jobs.ended();
  expect(steps).toEqual(['a batch']);
  expect(jobs.problems).toEqual({ service: 'stopping' });
});
