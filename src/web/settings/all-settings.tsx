/** The dialog with every setting of the program and of the machine. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Workspace } from '../../debugger/workspace.js';
import { DIALECTS } from '../../isa/dialects.js';
import { messageOf } from '../../support/errors.js';
import { PRESETS } from '../../system/settings/presets.js';
import { resolveSettings, settingValue } from '../../system/settings/resolve.js';
import { type Config, SETTINGS_BY_KEY, valueAt } from '../../system/settings/table.js';
import { quotedWords, wordsIn } from '../state/command-line.js';
import { plainSetup } from '../state/examples.js';
import type { Work } from '../state/work.js';
import { asSentence, classes, Dialog, Field } from '../widgets.js';

type Editing = Pick<Work, 'workspace' | 'change'>;

/** An empty value goes back to the default. */
export function set({ workspace, change }: Editing, key: string, value: string): void {
  const settings = { ...workspace.settings, [key]: value };
  if (value === '') delete settings[key];
  change({ settings });
}

function problemWith(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (thrown) {
    return asSentence(messageOf(thrown));
  }
}

function Row(props: {
  name: string;
  doc: string;
  isSet: boolean;
  problem?: string;
  children: JSX.Element;
}): JSX.Element {
  return (
    <label class={classes('setting', props.isSet && 'set')}>
      <code>{props.name}</code>
      {props.children}
      <span class={props.problem && 'problem'}>{props.problem ?? props.doc}</span>
    </label>
  );
}

function settingRows(editing: Editing, base: Config): JSX.Element[] {
  return [...SETTINGS_BY_KEY].map(([key, setting]) => {
    const typed: string | undefined = editing.workspace.settings[key];
    const usual = setting.write(valueAt(base, key));
    const problem = typed === undefined ? undefined : problemWith(() => settingValue(key, typed));
    const isOn =
      typed === undefined || problem ? usual === true : settingValue(key, typed) === true;
    return (
      <Row key={key} name={key} doc={setting.doc} isSet={typed !== undefined} problem={problem}>
        {typeof usual === 'boolean' ? (
          <input
            type="checkbox"
            aria-label={key}
            checked={isOn}
            onChange={() => set(editing, key, isOn === usual ? String(!isOn) : '')}
          />
        ) : (
          <Field
            label={key}
            value={typed ?? ''}
            placeholder={String(usual)}
            invalid={!!problem}
            onCommit={(value) => set(editing, key, value)}
          />
        )}
      </Row>
    );
  });
}

function programRows({ workspace, change }: Editing): JSX.Element[] {
  const { defines, copies, spawn, priorities, entry, delaySlots, dialect } = workspace;
  const words = (text: string): string[] =>
    text
      .replace(/ *= */g, '=')
      .split(/[\s,]+/)
      .filter(Boolean);
  const whole = (text: string): number => (Number.isSafeInteger(Number(text)) ? Number(text) : 0);
  const pair = (word: string): string[] => [...word.split('=', 2), ''];
  const row = (
    name: string,
    doc: string,
    value: string,
    read: (text: string) => Partial<Workspace>,
  ): JSX.Element => (
    <Row key={name} name={name} doc={doc} isSet={value !== ''}>
      <Field label={name} value={value} onCommit={(text) => change(read(text))} />
    </Row>
  );
  const assignments = Object.entries(defines).map((each) => each.join('='));
  return [
    row(
      'constants',
      "Values in place of the source's own, as in N=5000.",
      assignments.join(' '),
      (text) => ({ defines: Object.fromEntries(words(text).map(pair)) }),
    ),
    row(
      'copies',
      'How many processes run the program.',
      copies === 1 ? '' : `${copies}`,
      (text) => ({ copies: whole(text || '1') }),
    ),
    row('spawn', 'Examples to run beside it, as in scan.s.', spawn.join(' '), (text) => ({
      spawn: words(text),
    })),
    row(
      'priorities',
      "The processes' priorities in order, from 1 to 100.",
      priorities.join(','),
      (text) => ({ priorities: words(text).map(whole) }),
    ),
    row(
      'arguments',
      "What follows the program's name, as in -r 5000.",
      quotedWords(workspace.args ?? []),
      (text) => ({
        args: wordsIn(text),
      }),
    ),
    row(
      'environment',
      "A Linux program's variables, as in LANG=C.",
      quotedWords(workspace.env ?? []),
      (text) => ({
        env: wordsIn(text),
      }),
    ),
    row('entry', 'The label to start at, instead of __start or main.', entry, (text) => ({
      entry: text,
    })),
    <Row
      key="dialect"
      name="dialect"
      doc="Whose rule to follow where MARS and SPIM differ."
      isSet={dialect !== undefined}
    >
      <select
        aria-label="dialect"
        value={dialect ?? ''}
        onChange={({ currentTarget: { value } }) =>
          change({ dialect: DIALECTS.find((name) => name === value) })
        }
      >
        <option value="">either</option>
        {DIALECTS.map((name) => (
          <option value={name}>{name.toUpperCase()}</option>
        ))}
      </select>
    </Row>,
    <Row
      key="delay slots"
      name="delay slots"
      doc="Run the instruction after each branch, as real MIPS does."
      isSet={delaySlots}
    >
      <input
        type="checkbox"
        aria-label="delay slots"
        checked={delaySlots}
        onChange={() => change({ delaySlots: !delaySlots })}
      />
    </Row>,
  ];
}

export function AllSettings(props: Editing & { onClose(): void }): JSX.Element {
  const [filter, setFilter] = useState('');
  const { settings } = props.workspace;
  const base = resolveSettings(
    Object.hasOwn(PRESETS, settings.preset ?? '') ? { preset: settings.preset } : {},
  );
  const problem = problemWith(() => resolveSettings(settings));
  const matches = ({ props: { name, doc } }: JSX.Element): boolean =>
    `${name} ${doc}`.toLowerCase().includes(filter.trim().toLowerCase());
  const groups = {
    Program: programRows(props).filter(matches),
    Machine: settingRows(props, base).filter(matches),
  };
  return (
    <Dialog title="All settings" onClose={props.onClose}>
      <div class="bar">
        <input
          type="search"
          aria-label="Find a setting"
          placeholder="Find a setting"
          autofocus
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
        <button
          onClick={() =>
            props.change({ ...plainSetup(), entry: '', dialect: undefined, args: [], env: [] })
          }
        >
          Reset all
        </button>
      </div>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <div class="settings">
        {Object.entries(groups).map(([title, rows]) => (
          <section key={title} hidden={rows.length === 0}>
            <h3>{title}</h3>
            {rows}
          </section>
        ))}
      </div>
    </Dialog>
  );
}
