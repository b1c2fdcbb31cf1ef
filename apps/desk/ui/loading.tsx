import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import { messageOf } from '#basics';
import { numeral } from '../language/format';
import { t } from '../language/language';
import { ApiError } from '../requests';
import { href, routeOf } from '../routing';
import { address, reload, reloads, settledSoFar } from '../state';
import { Prose } from './parts';

export interface Loading<T> {
  /** What was loaded last. It stays while more is loading, so that the page does not jump. */
  readonly value?: T;
  /** The same, but only while nothing newer has been asked for. An action must go by this. */
  readonly fresh?: T;
  readonly error?: unknown;
  readonly isBusy: boolean;
}

/** Whether what is shown is about to be replaced, or could not be loaded again. */
export const IsStale = createContext(false);

/** Calls `load` with these arguments, and again when they change or the screen is reloaded. A late answer is dropped. */
export function useLoad<T, Arguments extends unknown[]>(
  load: (...args: Arguments) => Promise<T>,
  ...args: Arguments
): Loading<T> {
  const asked = JSON.stringify(args);
  const key = `${reloads.use()} ${asked}`;
  const [answer, setAnswer] = useState<{ key?: string; asked?: string; value?: T; error?: unknown }>({});
  useEffect(() => {
    let isWanted = true;
    load(...args).then(
      (value) => isWanted && setAnswer({ key, asked, value }),
      // A failure leaves an earlier answer to the same question on the screen.
      (error: unknown) => isWanted && setAnswer((last) => ({ ...(last.asked === asked && last), key, error })),
    );
    return () => void (isWanted = false);
  }, [key]);
  const isBusy = answer.key !== key;
  const error = isBusy ? undefined : answer.error;
  return { value: answer.value, fresh: isBusy || error !== undefined ? undefined : answer.value, error, isBusy };
}

export function Problem({ error, children }: { error: unknown; children?: ComponentChildren }): VNode {
  const isFromService = error instanceof ApiError && error.code !== undefined;
  return (
    <div class="problem" role="alert">
      {isFromService ? <Prose text={error.message} /> : <span>{messageOf(error)}</span>}
      {children}
    </div>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

/** A run over a large store takes minutes, so its seconds and contracts are counted to show that it is still working. */
export function Elapsed(): VNode {
  const [[seconds, setSeconds], settled] = [useState(0), settledSoFar.use()];
  useEffect(() => {
    const startMs = Date.now();
    const timer = setInterval(() => setSeconds(Math.round((Date.now() - startMs) / 1000)), 1000);
    return () => clearInterval(timer);
  }, []);
  const contracts = settled > 0 ? `, ${numeral(settled)} ${t('contracts', 'avtal')}` : '';
  return <span aria-hidden="true">{seconds >= 3 && ` ${seconds} s${contracts}`}</span>;
}

/** Asking again does not help with what the service has refused, but an address with less in it may. */
function WayOn({ error }: { error: unknown }): VNode {
  const { view, parameters } = routeOf(address.use());
  if (!(error instanceof ApiError && [400, 403, 404].includes(error.status ?? 0))) {
    return (
      <button type="button" onClick={reload}>
        {t('Try again', 'Försök igen')}
      </button>
    );
  }
  const plain = href(view, { id: parameters.id });
  return plain !== address.value ? (
    <a href={plain}>{t('Start over', 'Börja om')}</a>
  ) : (
    <a href={href('contracts', { search: parameters.id })}>{t('Search', 'Sök')}</a>
  );
}

export function Loaded<T>({ from, children }: { from: Loading<T>; children: (value: T) => ComponentChildren }): VNode {
  const { value, fresh, error, isBusy } = from;
  const isStale = useContext(IsStale) || fresh === undefined;
  return (
    <>
      {error !== undefined && (
        <Problem error={error}>
          <WayOn error={error} />
        </Problem>
      )}
      {value === undefined && isBusy && (
        <p class="empty loading" role="status">
          {t('Loading…', 'Hämtar…')}
          <Elapsed />
        </p>
      )}
      {value !== undefined && (
        <div class="loaded" aria-busy={isBusy}>
          <IsStale.Provider value={isStale}>{children(value)}</IsStale.Provider>
        </div>
      )}
    </>
  );
}
