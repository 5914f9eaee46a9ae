/** Small parts that several panels use. */
import type { ComponentChildren, JSX, RefObject } from 'preact';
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
  line: 'M8 3v9M4 8.5l4 4 4-4',
  last: 'M4 3v10M12 3L7 8l5 5',
  next: 'M12 3v10M4 3l5 5-5 5',
  restart: 'M3 3v3.5h3.5M3.3 6.2A5.2 5.2 0 1 1 3.2 10',
  theme: 'M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z',
  close: 'M4 4l8 8M12 4l-8 8',
  arrow: 'M2 8h11M9 4l4 4-4 4',
  plus: 'M8 3v10M3 8h10',
  save: 'M8 2.5v8M4.5 7.5L8 11l3.5-3.5M3 13.5h10',
  enlarge: 'M9.5 3H13v3.5M6.5 13H3V9.5M13 3L9 7M3 13l4-4',
  shrink: 'M13 6.5H9.5V3M3 9.5h3.5V13M9.5 6.5l4-4M6.5 9.5l-4 4',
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

export function IconButton(props: {
  icon: IconName;
  label: string;
  onClick(button: HTMLElement): void;
}): JSX.Element {
  return (
    <button
      class="quiet"
      aria-label={props.label}
      title={props.label}
      onClick={({ currentTarget }) => props.onClick(currentTarget)}
    >
      <Icon name={props.icon} />
    </button>
  );
}

export function Check(props: {
  isOn: boolean;
  onFlip(): void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label>
      <input type="checkbox" checked={props.isOn} onChange={props.onFlip} />
      {props.children}
    </label>
  );
}

/** A row of buttons, of which one is pressed. */
export function Choices<T extends string>(props: {
  label: string;
  names: readonly T[];
  chosen: T;
  onChoose(name: NoInfer<T>): void;
}): JSX.Element {
  return (
    <div class="choices" role="group" aria-label={props.label}>
      {props.names.map((name) => (
        <button aria-pressed={name === props.chosen} onClick={() => props.onChoose(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}

/** A row of a menu. */
export function Choice(props: { name: string; detail: string; onChoose(): void }): JSX.Element {
  return (
    <button onClick={props.onChoose}>
      <code>{props.name}</code>
      <span>{props.detail}</span>
    </button>
  );
}

/** A ref for a box, and that box's width and height in rem. */
export function useSize(): [RefObject<HTMLDivElement | null>, number, number] {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
      const { clientWidth = 0, clientHeight = 0 } = box.current ?? {};
      setSize({ width: clientWidth / rem, height: clientHeight / rem });
    };
    const observer = new ResizeObserver(measure);
    if (box.current) observer.observe(box.current);
    measure();
    return () => observer.disconnect();
  }, []);
  return [box, size.width, size.height];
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
        <IconButton icon="close" label="Close" onClick={() => dialog.current?.close()} />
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
  label,
  rows,
  rowClass,
}: {
  label: string;
  rows: Rows;
  rowClass?(row: readonly string[]): string;
}): JSX.Element {
  const [heading, ...body] = rows;
  const kinds = heading.map((_, column) => (holdsFigures(rows, column) ? 'figure' : ''));
  return (
    <div class="wide" tabIndex={0} role="group" aria-label={label}>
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
    </div>
  );
}
