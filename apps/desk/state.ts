/** The state that all views share. */
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

class Signal<T> {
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

export const address = new Signal(location.hash);
/** Kept for the tab's life only. Empty if there is none. */
export const token = new Signal(sessionStorage.getItem('token') ?? '');
/** Whether the token may do a clerk's actions, and not only read. */
export const mayOperate = new Signal(false);
/** Everything on the screen is loaded again when this changes. */
export const actionCount = new Signal(0);
export const dialog = new Signal<VNode | null>(null);
/** The message about the last action. */
export const outcome = new Signal('');

export function signIn(secret: string): void {
  sessionStorage.setItem('token', secret);
  token.set(secret);
}
