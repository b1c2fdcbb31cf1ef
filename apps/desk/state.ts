/** The little that all views share. */
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

class Shared<T> {
  private readonly listeners = new Set<(value: T) => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of this.listeners) listener(value);
  }

  /** A hook: the component is drawn again when the value changes. */
  use(): T {
    const [, listener] = useState(this.value);
    useLayoutEffect(() => {
      this.listeners.add(listener);
      listener(this.value);
      return () => void this.listeners.delete(listener);
    }, []);
    return this.value;
  }
}

export const address = new Shared(location.hash);
/** Kept for the tab's life only. Empty if there is none. */
export const token = new Shared(sessionStorage.getItem('token') ?? '');
/** Whether the token may do a clerk's acts, and not only read. */
export const mayOperate = new Shared(false);
/** Counts the acts done here. All that is on the screen is loaded again after each. */
export const acts = new Shared(0);
export const dialog = new Shared<VNode | null>(null);
/** What the last act came to. */
export const outcome = new Shared('');

export function signIn(secret: string): void {
  sessionStorage.setItem('token', secret);
  token.set(secret);
}
