/** Every action is a form in a dialog, which says what will happen, takes a reason, and shows any refusal. */
import { isEqual } from 'es-toolkit/predicate/isEqual';
import type { ComponentChildren, VNode } from 'preact';
import { useContext, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { t } from '../language/language';
import { ApiError, isUnanswered } from '../requests';
import { dialog, mayOperate, outcome, reload } from '../state';
import { Elapsed, IsStale, Problem } from './loading';

export type Fields = Partial<Record<string, string>>;

interface ActionProps {
  title: string;
  /** Without it, the dialog only shows something. */
  verb?: string;
  /** Does the action, and returns a message for the user. The button is disabled while this is missing. */
  run?: ((fields: Fields) => Promise<ComponentChildren>) | false;
  /** What to say when a second attempt is refused. */
  maybeDone?: ComponentChildren;
  children: ComponentChildren;
}

interface Progress {
  readonly isBusy?: boolean;
  readonly error?: unknown;
  readonly isSecond?: boolean;
  /** An attempt that got no answer. Only just that can be sent again, so nothing is done twice in two versions. */
  readonly unanswered?: () => Promise<ComponentChildren>;
}

/** Only a duplicate proves that the first attempt was recorded. Other refusals may come of what a colleague has done since. */
function doneBefore(error: unknown): string {
  if (!(error instanceof ApiError && error.code === 'duplicate')) throw error;
  return t('It had been recorded already, and was not repeated.', 'Det var redan registrerat, och upprepades inte.');
}

const MAYBE_DONE = t(
  'Your first attempt may have gone through, or someone else has acted since. See how it stands now.',
  'Ditt första försök kan ha gått igenom, eller så har någon annan hunnit före. Se efter hur läget är nu.',
);

const NOT_DONE = t('It was not recorded.', 'Det registrerades inte.');

const NOT_KNOWN = t(
  'It is not known whether this was recorded. It is safe to try again.',
  'Det är okänt om detta registrerades. Det går bra att försöka igen.',
);

export function Action({ title, verb, run, maybeDone = MAYBE_DONE, children }: ActionProps): VNode {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  const [{ isBusy, error, isSecond, unanswered }, setProgress] = useState<Progress>({});
  const panel = useRef(document.activeElement?.closest<HTMLElement>('.panel'));
  const mayAct = mayOperate.use() && verb !== undefined;
  // The focus starts where Enter does nothing, so a second press of the key that opened the dialog is harmless.
  useLayoutEffect(() => {
    outcome.set(null);
    element.current?.showModal();
    (element.current?.querySelector<HTMLElement>('input:invalid') ?? element.current?.querySelector('h2'))?.focus();
  }, []);

  // The doubt must outlast the dialog, however that is closed.
  const isInDoubt = useRef(false);
  useLayoutEffect(
    () => () => {
      if (isInDoubt.current) outcome.set([`${title}: ${NOT_KNOWN}`]);
    },
    [],
  );

  function close(): void {
    if (!element.current) return;
    element.current.close();
    dialog.set(null);
  }

  async function submit(form: HTMLFormElement): Promise<void> {
    const fields = Object.fromEntries([...new FormData(form)].filter(([, value]) => value)) as Fields;
    const attempt = unanswered ?? (run && (() => run(fields)));
    if (!attempt || isBusy || !mayAct) return;
    setProgress({ isBusy: true, unanswered });
    try {
      const message = await (unanswered ? attempt().catch(doneBefore) : attempt());
      isInDoubt.current = false;
      close();
      // The button that opened the dialog may be removed with its row, so the focus goes to its panel.
      panel.current?.focus({ preventScroll: true });
      outcome.set(message);
      reload();
    } catch (failure) {
      isInDoubt.current = isUnanswered(failure);
      setProgress({
        error: failure,
        isSecond: unanswered !== undefined,
        unanswered: isUnanswered(failure) ? attempt : undefined,
      });
      // The dialog is gone after a second Escape, and when the token has been refused.
      if (!element.current) outcome.set([`${title}: ${isUnanswered(failure) ? NOT_KNOWN : NOT_DONE}`]);
      // A refusal may mean that the screen is out of date.
      if (!isUnanswered(failure)) reload();
    }
  }

  const cancel = (event: Event): void => {
    event.preventDefault();
    if (isBusy) return;
    close();
    if (unanswered) reload();
  };
  const label = unanswered ? t('Try again', 'Försök igen') : verb;
  return (
    <dialog ref={element} aria-labelledby={id} onCancel={cancel} onClose={close}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void submit(event.currentTarget);
        }}
      >
        <h2 id={id} tabIndex={-1}>
          {title}
        </h2>
        <fieldset disabled={unanswered !== undefined}>{children}</fieldset>
        {error !== undefined && (
          <Problem error={error}>
            {(unanswered ?? isSecond) && <span>{unanswered ? NOT_KNOWN : maybeDone}</span>}
          </Problem>
        )}
        <div class="tools buttons">
          <button type="button" aria-disabled={isBusy} onClick={cancel}>
            {mayAct ? t('Cancel', 'Avbryt') : t('Close', 'Stäng')}
          </button>
          {mayAct && (
            <button class="primary" aria-disabled={!(unanswered ?? run) || isBusy}>
              {isBusy ? t('Working…', 'Arbetar…') : label}
              {isBusy && <Elapsed />}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

/** For an action that cannot be told what its dry run showed: refuses it if a new dry run shows something else. */
export async function expectAsShown(now: Promise<unknown>, shown: unknown): Promise<void> {
  if (isEqual(await now, shown)) return;
  throw new ApiError(
    t(
      'This has changed since it was shown. Look at it again.',
      'Detta har ändrats sedan det visades. Granska det igen.',
    ),
    409,
  );
}

interface ActionButtonProps {
  label: string;
  /** What it is called for a token that may only read, and may see the dialog. Without this, it is hidden from those. */
  forReaders?: string;
  opens: VNode;
  /** What it acts on, for a screen reader, where a list has many such buttons. */
  on?: string;
  primary?: boolean;
}

export function ActionButton({ label, forReaders, opens, on, primary }: ActionButtonProps): VNode | null {
  const [shown, isStale] = [mayOperate.use() ? label : forReaders, useContext(IsStale)];
  if (shown === undefined) return null;
  return (
    <button
      class={primary ? 'primary' : ''}
      aria-label={on && `${shown} ${on}`}
      aria-disabled={isStale}
      onClick={() => isStale || dialog.set(opens)}
    >
      {shown}
    </button>
  );
}

export function Field({ label, hint, children }: { label: string; hint?: string; children: VNode }): VNode {
  return (
    <label class="field">
      <span>
        {label} {hint && <span class="quiet">({hint})</span>}
      </span>
      {children}
    </label>
  );
}

export function Reason({ optional = false }: { optional?: boolean }): VNode | null {
  const kept = t('kept in the log with your name', 'sparas i loggen med ditt namn');
  if (!mayOperate.use()) return null;
  return (
    <Field label={t('Reason', 'Skäl')} hint={optional ? t(`optional, ${kept}`, `valfritt, ${kept}`) : kept}>
      <input name="reason" required={!optional} maxLength={500} autocomplete="off" />
    </Field>
  );
}

interface DecisionProps extends Omit<ActionProps, 'run'> {
  send: ((fields: Fields) => Promise<unknown>) | false | undefined;
}

/** An action that takes only a reason and a few fields. It issues nothing: the next run does. */
export function Decision({ send, children, ...names }: DecisionProps): VNode {
  const recorded = t('Recorded. It applies from the next run.', 'Registrerat. Det gäller från nästa körning.');
  return (
    <Action {...names} run={send && ((fields) => send(fields).then(() => recorded))}>
      {children}
      <Reason />
    </Action>
  );
}
