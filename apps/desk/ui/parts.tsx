import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { sentence } from '../language/format';
import { t } from '../language/language';
import type { Names } from '../language/names';
import { reworded } from '../language/reword';
import { href } from '../routing';

interface Titled {
  title: string;
  /** Shown after the title, in grey. */
  note?: ComponentChildren;
  tools?: ComponentChildren;
}

export function Heading({ title, note, tools }: Titled): VNode {
  useEffect(() => void (document.title = `${title} – Elnota`), [title]);
  return (
    <div class="heading">
      <div>
        <h1>{title}</h1>
        {note && <p class="quiet">{note}</p>}
      </div>
      <div class="tools">{tools}</div>
    </div>
  );
}

/** A panel can take the focus, because an action may remove the button that had it. */
export function Panel({ title, note, tools, children }: Titled & { children: ComponentChildren }): VNode {
  const id = useId();
  return (
    <section class="panel" aria-labelledby={id} tabIndex={-1}>
      <div class="title">
        <h2 id={id}>{title}</h2>
        <span class="quiet">{note}</span>
        <div class="tools">{tools}</div>
      </div>
      {children}
    </section>
  );
}

export function DocumentLink({ number }: { number: string }): VNode {
  return <a href={href('document', { id: number })}>{number}</a>;
}

export function CustomerLink({ id }: { id: string }): VNode {
  return <a href={href('customer', { id })}>{`${id}, ${t('history', 'historik')}`}</a>;
}

export function Commas({ of }: { of: readonly ComponentChildren[] }): VNode {
  return <>{of.map((item, index) => [index > 0 && ', ', item])}</>;
}

/** Leads to the contract's metering point, or to the point alone if there is no contract. */
export function ContractLink(of: { meteringPoint: string; contract: string | null; period?: string }): VNode {
  const { meteringPoint: id, contract, period: month } = of;
  return <a href={href('point', { id, contract: contract ?? undefined, month })}>{contract ?? id}</a>;
}

/** Shows each warning that is not empty. */
export function Warnings({ of }: { of: readonly ComponentChildren[] }): VNode {
  return <>{of.map((warning) => Boolean(warning) && <p class="warning">{warning}</p>)}</>;
}

/** A sentence of the service's. `lines` are the names of the lines that it may mention. */
export function Prose({ text, lines }: { text: string; lines?: Names }): VNode {
  const { text: said, isKnown } = reworded(text, lines);
  return <span lang={isKnown ? undefined : 'en'}>{sentence(said)}</span>;
}

export const asProse = (text: string): VNode => <Prose text={text} />;

export function Badge({ tone, children }: { tone?: 'good' | 'wait' | 'bad'; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone ?? ''}`}>{children}</span>;
}

interface FactsProps {
  of: Record<string, ComponentChildren>;
  kind?: 'facts' | 'list' | 'working';
}

/** Names and their values. A name without a value is left out. */
export function Facts({ of, kind = 'facts' }: FactsProps): VNode {
  const stated = Object.entries(of).filter(([, value]) => value);
  return (
    <dl class={kind}>
      {stated.map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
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

export function Select<Value extends string>({ label, options, value, onChoose }: ChoiceProps<Value>): VNode {
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChoose(currentTarget.value as Value)}>
      {options.map(([option, name]) => (
        <option value={option}>{name}</option>
      ))}
    </select>
  );
}

export function IconButton({ name, icon, onClick }: { name: string; icon: string; onClick: () => void }): VNode {
  return (
    <button aria-label={name} title={name} onClick={onClick}>
      {icon}
    </button>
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
