/** The state that all views share. */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

class Signal<T> {
  private readonly listeners = new Set<() => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of this.listeners) listener();
  }

  /** A hook: the component is drawn again when the value changes. */
  use(): T {
    const [, setShown] = useState<unknown>(this.value);
    useLayoutEffect(() => {
      const listener = (): void => setShown(this.value);
      this.listeners.add(listener);
      listener();
      return () => void this.listeners.delete(listener);
    }, []);
    return this.value;
  }
}

export const address = new Signal(location.hash);
/** The token is kept for the tab's life only, and is empty if there is none. `refusal` is set once it has been refused. */
export const session = new Signal<{ token: string; refusal?: Error }>({ token: sessionStorage.getItem('token') ?? '' });
/** Whether the token may do a clerk's actions, and not only read. */
export const mayOperate = new Signal(false);
export const dialog = new Signal<VNode | null>(null);
/** The message about the last action. */
export const outcome = new Signal<ComponentChildren>(null);
/** How many contracts the run that the page follows has settled. */
export const settledSoFar = new Signal(0);
/** Everything on the screen is loaded again when this changes. */
export const reloads = new Signal(0);

export function reload(): void {
  reloads.set(reloads.value + 1);
}

export function signIn(token: string): void {
  sessionStorage.setItem('token', token);
  session.set({ token });
}
