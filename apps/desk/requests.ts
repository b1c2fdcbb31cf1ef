/** How the page talks to the service. */
import { delay } from 'es-toolkit/promise/delay';
import type { Job } from '#jobs';
import { t } from './language/language';
import { queryText } from './routing';
import { session, settledSoFar } from './state';

const MAX_POLL_MS = 1000;
/** A job goes on through a short cut in the network, so the page keeps asking. */
const MAX_MISSED_POLLS = 10;

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** Whether a request may have been carried out, though it failed. Only such a one is worth sending again as it is. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof ApiError && (error.status === undefined || error.status >= 500);
}

function noAnswer(): never {
  throw new ApiError(t('The service does not answer.', 'Tjänsten svarar inte.'));
}

export async function send(path: string, body?: object, more: Record<string, string> = {}): Promise<Response> {
  const { token } = session.value;
  const headers = new Headers({ ...more, ...(body && { 'content-type': 'application/json' }) });
  if (token) headers.set('authorization', `Bearer ${token}`);
  // The path is relative, so that the page also works under a proxy's prefix.
  const request = { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) };
  const response = await fetch(`v1/${path}`, request).catch(noAnswer);
  if (response.ok) return response;
  const { status } = response;
  const { detail, code } = (await response.json().catch(() => ({}))) as { detail?: string; code?: string };
  const error = new ApiError(detail ?? t(`The service answers ${status}.`, `Tjänsten svarar ${status}.`), status, code);
  if (status === 401 && token === session.value.token) session.set({ token, refusal: error });
  throw error;
}

const jsonOf = <T>(response: Response): Promise<T> => response.json().catch(noAnswer) as Promise<T>;

export const get = <T>(path: string, query: object = {}): Promise<T> => send(path + queryText(query)).then(jsonOf<T>);
export const post = <T = unknown>(path: string, body: object): Promise<T> => send(path, body).then(jsonOf<T>);

/** Starts a request as a job and follows it, so that no proxy has to wait for a long run. */
export async function asJob<T>(path: string, body?: object): Promise<T> {
  let job = await jsonOf<Job>(await send(path, body, { prefer: 'respond-async' }));
  let misses = 0;
  try {
    for (let waitMs = 50; job.state === 'running'; waitMs = Math.min(2 * waitMs, MAX_POLL_MS)) {
      await delay(waitMs);
      const known = job;
      job = await get<Job>(`jobs/${job.id}`).catch((error: unknown) => {
        if (!isUnanswered(error) || ++misses > MAX_MISSED_POLLS) throw error;
        return known;
      });
      if (job.progress?.what === 'contracts settled') settledSoFar.set(job.progress.done);
    }
  } finally {
    settledSoFar.set(0);
  }
  return job.state === 'interrupted' ? noAnswer() : get<T>(`jobs/${job.id}/answer`);
}
