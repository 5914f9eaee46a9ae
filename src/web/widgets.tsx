/** Small parts that several panels use. */
import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MAX_FIELD_LENGTH } from '../debugger/workspace.js';
import { holdsFigures, type Rows } from '../report/tabular.js';

/** The names whose conditions hold, for `class`. */
export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

/** Messages are written to follow "pagewalk: ". Here they stand alone. */
export function asSentence(message: string): string {
  return /^\S*[.:]/.test(message) ? message : message.charAt(0).toUpperCase() + message.slice(1);
}

const ICONS = {
  play: 'M5 3l8 5-8 5z',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  back: 'M10 3L5 8l5 5',
  step: 'M6 3l5 5-5 5',
  over: 'M2.5 10.5a5.6 5.6 0 0 1 10.5-1.5M13.5 5v4.3H9.3',
  last: 'M4 3v10M12 3L7 8l5 5',
  next: 'M12 3v10M4 3l5 5-5 5',
  restart: 'M3 3v3.5h3.5M3.3 6.2A5.2 5.2 0 1 1 3.2 10',
  theme: 'M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z',
  close: 'M4 4l8 8M12 4l-8 8',
  arrow: 'M2 8h11M9 4l4 4-4 4',
  logo: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM8 8l2.5-2.5',
} as const;

export type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function Panel(props: {
  title: string;
  class: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class={`panel ${props.class}`} aria-label={props.title}>
      <header>
        <h2>{props.title}</h2>
        {props.aside}
      </header>
      {props.children}
    </section>
  );
}

export function Dialog(props: {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={props.title} onClose={props.onClose}>
      <header>
        <h2>{props.title}</h2>
        <button class="quiet" aria-label="Close" onClick={() => dialog.current?.close()}>
          <Icon name="close" />
        </button>
      </header>
      {props.children}
    </dialog>
  );
}

export function Tabs<T extends string>(props: {
  label: string;
  titles: Readonly<Record<T, string>>;
  chosen: T;
  onChoose(name: T): void;
}): JSX.Element {
  const names = Object.keys(props.titles) as T[];
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLElement }): void => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const index = (names.indexOf(props.chosen) + step + names.length) % names.length;
    event.preventDefault();
    props.onChoose(names[index]);
    event.currentTarget.querySelectorAll('button')[index].focus();
  };
  // A click takes no focus, so that the arrow keys go on stepping the machine.
  return (
    <div class="tabs" role="tablist" aria-label={props.label} onKeyDown={onKeyDown}>
      {names.map((name) => (
        <button
          role="tab"
          aria-selected={name === props.chosen}
          tabIndex={name === props.chosen ? 0 : -1}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => props.onChoose(name)}
        >
          {props.titles[name]}
        </button>
      ))}
    </div>
  );
}

interface FieldProps {
  readonly value: string;
  onCommit(value: string): void;
  readonly label: string;
  readonly placeholder?: string;
  readonly type?: 'number';
  readonly invalid?: boolean;
}

/** A text box that reports on Enter or on leaving, and keeps what is typed while the page redraws. */
export function Field({
  value,
  onCommit,
  label,
  placeholder,
  type,
  invalid,
}: FieldProps): JSX.Element {
  const [draft, setDraft] = useState<string>();
  return (
    <input
      {...(type ? { type, min: 1 } : { type: 'text' })}
      aria-label={label}
      aria-invalid={invalid}
      placeholder={placeholder}
      maxLength={MAX_FIELD_LENGTH}
      spellcheck={false}
      value={draft ?? value}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={(event) => {
        setDraft(undefined);
        onCommit(event.currentTarget.value.trim());
      }}
    />
  );
}

/** Rows of text under a heading, with figures on the right. */
export function TextTable({
  rows,
  rowClass,
}: {
  rows: Rows;
  rowClass?(row: readonly string[]): string;
}): JSX.Element {
  const [heading, ...body] = rows;
  const kinds = heading.map((_, column) => (holdsFigures(rows, column) ? 'figure' : ''));
  return (
    <table class="figures">
      <thead>
        <tr>
          {heading.map((cell, i) => (
            <th scope="col" class={kinds[i]}>
              {cell}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {body.map((row) => (
          <tr class={rowClass?.(row)}>
            {row.map((cell, i) => (
              <td class={kinds[i]}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
