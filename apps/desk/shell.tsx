import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Identity } from '#access/rules';
import { href, type Parameters, routeOf, type View } from './routing';
import { address, dialog, outcome, signIn } from './state';
import { Empty } from './ui/loading';
import { Brand } from './ui/parts';
import { ContractsView } from './views/contracts';
import { CustomerView } from './views/customer';
import { DocumentView } from './views/document';
import { DocumentsView } from './views/documents';
import { MonthEndView } from './views/month-end';
import { NoticesView } from './views/notices';
import { PointView } from './views/point';

/** Each view, and the tab that it lies under. */
const VIEWS = new Map<string, [FunctionComponent<Parameters>, View]>([
  ['month-end', [MonthEndView, 'month-end']],
  ['contracts', [ContractsView, 'contracts']],
  ['point', [PointView, 'contracts']],
  ['customer', [CustomerView, 'contracts']],
  ['documents', [DocumentsView, 'documents']],
  ['document', [DocumentView, 'documents']],
  ['notices', [NoticesView, 'notices']],
]);

const TABS = [
  ['month-end', 'Month end'],
  ['contracts', 'Contracts'],
  ['documents', 'Documents'],
  ['notices', 'Notices'],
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
  return (
    <form role="search" onSubmit={submit}>
      <input ref={input} type="search" aria-label="Find" placeholder="Find a customer, contract or point" />
      <kbd aria-hidden="true">/</kbd>
    </form>
  );
}

function Outcome(): VNode {
  const message = outcome.use();
  useEffect(() => {
    const timer = setTimeout(() => outcome.set(''), OUTCOME_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [message]);
  return <div role="status">{message && <p class="outcome">{message}</p>}</div>;
}

export function Shell({ me }: { me: Identity }): VNode {
  const { view, parameters } = routeOf(address.use());
  const [Current, tab] = VIEWS.get(view) ?? [() => <Empty>There is no such page.</Empty>];
  const [main, key] = [useRef<HTMLElement>(null), `${view} ${parameters.id ?? ''}`];
  // As after a page load, the keyboard and a screen reader start at the top of a new view.
  useLayoutEffect(() => {
    dialog.set(null);
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [key]);
  return (
    <>
      <header class="bar">
        <Brand />
        <nav aria-label="Views">
          {TABS.map(([to, name]) => (
            <a href={href(to)} aria-current={to === tab && 'page'}>
              {name}
            </a>
          ))}
        </nav>
        <Search />
        {!me.open && (
          <span class="tools">
            {me.name} · {me.role}
            <button onClick={() => signIn('')}>Sign out</button>
          </span>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        <Current {...parameters} key={key} />
      </main>
      {dialog.use()}
      <Outcome />
    </>
  );
}
