import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '#basics';
import { actionCount } from '../state';
import { Prose } from './parts';

export interface Loading<T> {
  /** What was loaded last. It stays while more is loading, so that the page does not jump. */
  readonly value?: T;
  readonly error?: unknown;
  readonly isBusy: boolean;
  readonly retry: () => void;
}

/** Calls `load` with these arguments, and again when they change or an action is done. A stale answer is dropped. */
export function useLoad<T, Arguments extends unknown[]>(
  load: (...args: Arguments) => Promise<T>,
  ...args: Arguments
): Loading<T> {
  const [attempt, setAttempt] = useState(0);
  const key = JSON.stringify([args, actionCount.use(), attempt]);
  const [answer, setAnswer] = useState<{ key?: string; value?: T; error?: unknown }>({});
  useEffect(() => {
    let isWanted = true;
    load(...args).then(
      (value) => isWanted && setAnswer({ key, value }),
      (error: unknown) => isWanted && setAnswer({ key, error }),
    );
    return () => void (isWanted = false);
  }, [key]);
  const isBusy = answer.key !== key;
  return {
    value: answer.value,
    error: isBusy ? undefined : answer.error,
    isBusy,
    retry: () => setAttempt(attempt + 1),
  };
}

export function Problem({ error, children }: { error: unknown; children?: ComponentChildren }): VNode {
  return (
    <div class="problem" role="alert">
      <Prose text={messageOf(error)} />
      {children}
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

/** A run over a large store takes minutes, so the seconds are counted to show that it is still working. */
export function Elapsed(): VNode {
  const [seconds, setSeconds] = useState(0);
  useEffect(() => {
    const startMs = Date.now();
    const timer = setInterval(() => setSeconds(Math.round((Date.now() - startMs) / 1000)), 1000);
    return () => clearInterval(timer);
  }, []);
  return <span aria-hidden="true">{seconds >= 3 && ` ${seconds} s`}</span>;
}

export function Loaded<T>({ from, children }: { from: Loading<T>; children: (value: T) => ComponentChildren }): VNode {
  if (from.error !== undefined) {
    return (
      <Problem error={from.error}>
        <button type="button" onClick={from.retry}>
          Try again
        </button>
      </Problem>
    );
  }
  if (from.value === undefined) {
    return (
      <p class="empty loading" role="status">
        Loading…
        <Elapsed />
      </p>
    );
  }
  return (
    <div class="loaded" aria-busy={from.isBusy}>
      {children(from.value)}
    </div>
  );
}
