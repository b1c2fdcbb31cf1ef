/** Every action is a form in a dialog, which says what will happen, takes a reason, and shows any validation error. */
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '#basics';
import { actionCount, dialog, mayOperate, outcome } from '../state';
import { Elapsed, Problem } from './loading';

export type Fields = Partial<Record<string, string>>;

interface ActionProps {
  title: string;
  verb: string;
  /** Does the action, and returns a message for the user. The button is disabled while this is missing. */
  run?: ((fields: Fields) => Promise<string>) | false;
  children: ComponentChildren;
}

function finish(message: string): void {
  outcome.set(message);
  actionCount.set(actionCount.value + 1);
}

export function Action({ title, verb, run, children }: ActionProps): VNode {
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
      // The button that opened the dialog may be removed with its row, so the focus goes to its panel.
      panel.current?.focus({ preventScroll: true });
      finish(message);
    } catch (failure) {
      setProgress({ error: failure });
      // An error may mean that the screen is out of date, so it is loaded again. If a second Escape has made the browser
      // close the dialog, the error is shown as the outcome.
      finish(element.current ? '' : messageOf(failure));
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

interface ActionButtonProps {
  label: string;
  opens: VNode;
  /** What it actionCount on, for a screen reader, where a list has many such buttons. */
  on?: string;
  primary?: boolean;
}

/** It is hidden from a token that may only read. */
export function ActionButton({ label, opens, on, primary }: ActionButtonProps): VNode | null {
  if (!mayOperate.use()) return null;
  return (
    <button class={primary ? 'primary' : ''} aria-label={on && `${label} ${on}`} onClick={() => dialog.set(opens)}>
      {label}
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
