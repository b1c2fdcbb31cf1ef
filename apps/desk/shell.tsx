import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Identity } from '#access/rules';
import { t } from './language/language';
import { nameOf } from './language/names';
import { href, mistakesIn, type Parameters, routeOf, type View } from './routing';
import { address, dialog, outcome, signIn } from './state';
import { Brand, Heading, IconButton } from './ui/parts';
import { ContractsView } from './views/contracts';
import { CustomerView } from './views/customer';
import { DocumentView } from './views/documents/document';
import { DocumentsView, StatementsView } from './views/documents/lists';
import { StatementView } from './views/documents/statement';
import { MonthEndView } from './views/month-end/month-end';
import { NoticesView } from './views/notices';
import { PointView } from './views/point/point';
import { ReadingsView } from './views/readings/readings';

/** Each view, and the tab that it lies under. */
const VIEWS = new Map<View, [FunctionComponent<Parameters>, View]>([
  ['month-end', [MonthEndView, 'month-end']],
  ['readings', [ReadingsView, 'readings']],
  ['contracts', [ContractsView, 'contracts']],
  ['point', [PointView, 'contracts']],
  ['customer', [CustomerView, 'contracts']],
  ['documents', [DocumentsView, 'documents']],
  ['document', [DocumentView, 'documents']],
  ['statements', [StatementsView, 'documents']],
  ['statement', [StatementView, 'documents']],
  ['notices', [NoticesView, 'notices']],
]);

/** The views that need an `id`. */
const OF_ONE: readonly View[] = ['point', 'customer', 'document', 'statement'];

const TABS = [
  ['month-end', t('Month end', 'Månadsavslut')],
  ['readings', t('Readings', 'Mätvärden')],
  ['contracts', t('Contracts', 'Avtal')],
  ['documents', t('Documents', 'Fakturor')],
  ['notices', t('Notices', 'Aviseringar')],
] as const;

const OUTCOME_SHOWN_MS = 10_000;

function Search(): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== '/' || dialog.value || (event.target as Element).matches('input, select')) return;
      event.preventDefault();
      input.current?.select();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const submit = (event: Event): void => {
    event.preventDefault();
    location.hash = href('contracts', { search: input.current?.value.trim() });
    input.current?.form?.reset();
  };
  const hint = t('Customer, point, meter or invoice', 'Kund, mätpunkt, mätare eller faktura');
  return (
    <form role="search" onSubmit={submit}>
      <input ref={input} type="search" maxLength={200} aria-label={t('Find', 'Sök')} placeholder={hint} />
      <kbd aria-hidden="true">/</kbd>
    </form>
  );
}

/** A plain text goes away by itself. One with links stays until it is closed. */
function Outcome(): VNode {
  const message = outcome.use();
  const close = (): void => outcome.set(null);
  useEffect(() => {
    const timer = typeof message === 'string' ? setTimeout(close, OUTCOME_SHOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [message]);
  return (
    <div role="status">
      {Boolean(message) && (
        <div class="outcome">
          <div>{message}</div>
          <IconButton name={t('Close', 'Stäng')} icon="×" onClick={close} />
        </div>
      )}
    </div>
  );
}

function BadAddress({ view, parameters }: ReturnType<typeof routeOf>): VNode {
  const mistakes = mistakesIn(parameters);
  const written = mistakes.map((name) => `${name}=${parameters[name] ?? ''}`).join(', ');
  const rest = Object.fromEntries(Object.entries(parameters).filter(([name]) => !mistakes.includes(name)));
  const note =
    VIEWS.has(view) && mistakes.length > 0 ? (
      <>
        {t(
          `The address has a time that cannot be shown: ${written}.`,
          `Adressen har en tid som inte kan visas: ${written}.`,
        )}{' '}
        <a href={href(view, rest)}>{t('Go on without it', 'Fortsätt utan den')}</a>
      </>
    ) : (
      <a href={href('month-end')}>{t('Go to the month end', 'Gå till månadsavslutet')}</a>
    );
  return <Heading title={t('There is no such page', 'Sidan finns inte')} note={note} />;
}

export function Shell({ me }: { me: Identity }): VNode {
  const route = routeOf(address.use());
  const { view, parameters } = route;
  const isWhole = mistakesIn(parameters).length === 0 && (Boolean(parameters.id) || !OF_ONE.includes(view));
  const [Current, tab] = (isWhole && VIEWS.get(view)) || [];
  const [main, key] = [useRef<HTMLElement>(null), `${view} ${parameters.id ?? ''} ${parameters.search ?? ''}`];
  // As after a page load, the keyboard and a screen reader start at the top of a new view.
  useLayoutEffect(() => {
    dialog.set(null);
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [key]);
  // The queues of readings cover the whole store, and are closed to a token that is kept to one company.
  const tabs = TABS.filter(([to]) => to !== 'readings' || me.company === null);
  return (
    <>
      <header class="bar">
        <Brand />
        <nav aria-label={t('Views', 'Vyer')}>
          {tabs.map(([to, name]) => (
            <a href={href(to)} aria-current={to === tab && 'page'}>
              {name}
            </a>
          ))}
        </nav>
        <Search />
        {!me.open && (
          <span class="tools">
            {me.name} · {nameOf(me.role)}
            <button onClick={() => signIn('')}>{t('Sign out', 'Logga ut')}</button>
          </span>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        {Current ? <Current {...parameters} key={key} /> : <BadAddress {...route} />}
      </main>
      {dialog.use()}
      <Outcome />
    </>
  );
}
