import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { sentence } from '../format';
import { href } from '../routing';

interface Titled {
  title: string;
  /** Said after the title, more quietly. */
  note?: ComponentChildren;
  tools?: ComponentChildren;
}

export function Heading({ title, note, tools }: Titled): VNode {
  useEffect(() => void (document.title = `${title} – Elnota`), [title]);
  return (
    <header class="heading">
      <div>
        <h1>{title}</h1>
        {note && <p class="quiet">{note}</p>}
      </div>
      <div class="tools">{tools}</div>
    </header>
  );
}

/** It can take the focus, for when the button that had it has gone. */
export function Panel({ title, note, tools, children }: Titled & { children: ComponentChildren }): VNode {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id} tabIndex={-1}>
      <header>
        <h2 id={id}>{title}</h2>
        <span class="quiet">{note}</span>
        <div class="tools">{tools}</div>
      </header>
      {children}
    </section>
  );
}

export function DocumentLink({ number }: { number: string }): VNode {
  return <a href={href('document', { id: number })}>{number}</a>;
}

/** A message of the service's, in which backticks mark a command. */
export function Prose({ text }: { text: string }): VNode {
  const parts = sentence(text).split(/`([^`]+)`/);
  return <span>{parts.map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</span>;
}

export function Badge({ tone, children }: { tone?: 'good' | 'wait' | 'bad'; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone ?? ''}`}>{children}</span>;
}

/** Names and values. One without a value is left out. */
export function Facts({
  of,
  kind = 'facts',
}: {
  of: Record<string, ComponentChildren>;
  kind?: 'facts' | 'list' | 'working';
}): VNode {
  return (
    <dl class={kind}>
      {Object.entries(of).map(
        ([name, value]) =>
          Boolean(value) && (
            <div>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

interface ChoiceProps<Value> {
  label: string;
  options: readonly (readonly [value: Value, name: ComponentChildren])[];
  value: Value | undefined;
  onChoose: (value: Value) => void;
}

export function Choice<Value>({ label, options, value, onChoose }: ChoiceProps<Value>): VNode {
  return (
    <div class="choice" role="group" aria-label={label}>
      {options.map(([option, name]) => (
        <button aria-pressed={option === value} onClick={() => onChoose(option)}>
          {name}
        </button>
      ))}
    </div>
  );
}

export function Brand(): VNode {
  return (
    <span class="brand">
      <img src="desk/icon.svg" alt="" width={22} height={22} />
      Elnota
    </span>
  );
}
