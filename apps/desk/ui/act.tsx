/** Every act is a form in a dialog: it says what will happen, takes a reason, and shows a refusal in place. */
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '#basics';
import { acts, dialog, mayOperate, outcome } from '../state';
import { Elapsed, Problem } from './loading';

export type Fields = Partial<Record<string, string>>;

interface ActProps {
  title: string;
  verb: string;
  /** Gives what to tell the user. While there is none, the act cannot be done. */
  run?: ((fields: Fields) => Promise<string>) | false;
  children: ComponentChildren;
}

function done(message: string): void {
  outcome.set(message);
  acts.set(acts.value + 1);
}

export function Act({ title, verb, run, children }: ActProps): VNode {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  const [{ isBusy, error }, setProgress] = useState<{ isBusy?: boolean; error?: unknown }>({});
  const panel = useRef(document.activeElement?.closest<HTMLElement>('.panel'));
  useLayoutEffect(() => element.current?.showModal(), []);

  function close(): void {
    if (!element.current) return;
    element.current.close();
    dialog.set(null);
  }

  async function submit(form: HTMLFormElement): Promise<void> {
    if (!run || isBusy) return;
    setProgress({ isBusy: true });
    try {
      const message = await run(Object.fromEntries([...new FormData(form)].filter(([, value]) => value)) as Fields);
      close();
      // The button that opened the dialog may be about to go, with its row.
      panel.current?.focus({ preventScroll: true });
      done(message);
    } catch (failure) {
      setProgress({ error: failure });
      // A refusal may mean that the screen is out of date. A browser closes the dialog at a second Escape, busy or not.
      done(element.current ? '' : messageOf(failure));
    }
  }

  const cancel = (event: Event): void => {
    event.preventDefault();
    if (!isBusy) close();
  };
  return (
    <dialog ref={element} aria-labelledby={id} onCancel={cancel} onClose={close}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void submit(event.currentTarget);
        }}
      >
        <h2 id={id}>{title}</h2>
        {children}
        {error !== undefined && <Problem error={error} />}
        <footer class="tools">
          <button type="button" aria-disabled={isBusy} onClick={cancel}>
            Cancel
          </button>
          <button class="primary" aria-disabled={!run || isBusy}>
            {isBusy ? 'Working…' : verb}
            {isBusy && <Elapsed />}
          </button>
        </footer>
      </form>
    </dialog>
  );
}

interface ActButtonProps {
  opens: VNode;
  /** What it acts on, for a screen reader, where a list has many such buttons. */
  on?: string;
  primary?: boolean;
  children: string;
}

/** Left out for a token that may only read. */
export function ActButton({ opens, on, primary, children }: ActButtonProps): VNode | null {
  if (!mayOperate.use()) return null;
  return (
    <button class={primary ? 'primary' : ''} aria-label={on && `${children} ${on}`} onClick={() => dialog.set(opens)}>
      {children}
    </button>
  );
}

export function Reason({ optional = false }: { optional?: boolean }): VNode {
  return (
    <label class="field">
      <span>
        Reason <span class="quiet">{optional && 'optional, '}kept in the log with your name</span>
      </span>
      <input name="reason" required={!optional} maxLength={500} autocomplete="off" autofocus />
    </label>
  );
}
