/** The settings at hand in the top bar, and the dialog with all the rest. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Workspace } from '../debugger/workspace.js';
import { DIALECTS } from '../isa/dialects.js';
import { MMU_MODES } from '../machine/config.js';
import { POLICIES } from '../policies/registry.js';
import { messageOf } from '../support/errors.js';
import { PRESETS } from '../system/settings/presets.js';
import { resolveSettings, settingValue } from '../system/settings/resolve.js';
import { type Config, SETTINGS, SETTINGS_BY_KEY, valueAt } from '../system/settings/table.js';
import { beginFile, STARTERS } from './files/files.js';
import { plainSetup } from './state/examples.js';
import type { Work } from './state/work.js';
import { asSentence, classes, Dialog, Field } from './widgets.js';

const AT_HAND = ['frames', 'mmu', 'policy', 'preset'];
const OWN_POLICY = 'your own…';

type Editing = Pick<Work, 'workspace' | 'change'>;

/** An empty value goes back to the default. */
function set({ workspace, change }: Editing, key: string, value: string): void {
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

function AllSettings(props: Editing & { onClose(): void }): JSX.Element {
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
        <button onClick={() => props.change({ ...plainSetup(), entry: '', dialect: undefined })}>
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

/** `aging:bits=4` in two, and what a built-in policy's parameters are by default. */
function policyParts(label: string): { policy: string; parameters: string; hint: string } {
  const [policy, ...typed] = label.split(':');
  // The default's one parameter is a fine point, and the first page stays plain without it.
  const known =
    policy === SETTINGS.policy.initial ? undefined : POLICIES.find(({ name }) => name === policy);
  const usual = Object.entries(known?.parameters ?? {}).map(
    ([name, each]) => `${name}=${each.default ?? 'N'}`,
  );
  return { policy, parameters: typed.join(':'), hint: usual.join(':') };
}

export function QuickSettings({ work }: { work: Work }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const { settings, defines, copies, spawn, delaySlots, dialect, files } = work.workspace;
  const others = Object.keys(settings).filter((key) => !AT_HAND.includes(key));
  others.push(
    ...Object.keys(defines),
    ...spawn,
    ...(copies === 1 ? [] : ['copies']),
    ...(delaySlots ? ['delay slots'] : []),
    ...(dialect ? ['dialect'] : []),
  );
  const { policy, parameters, hint } = policyParts(settings.policy ?? SETTINGS.policy.initial);
  const choice = (
    label: string,
    key: string,
    usual: string,
    options: readonly (readonly [string, string?])[],
  ): JSX.Element => {
    const value = key === 'policy' ? policy : (settings[key] ?? usual);
    return (
      <label>
        {label}
        <select
          aria-label={label}
          value={value}
          onChange={({ currentTarget: { value } }) =>
            value === OWN_POLICY ? beginFile(work, STARTERS.policy) : set(work, key, value)
          }
        >
          {options.map(([name, summary]) => (
            <option value={name} title={summary}>
              {name}
            </option>
          ))}
          {!options.some(([name]) => name === value) && <option value={value}>{value}</option>}
        </select>
      </label>
    );
  };
  return (
    <div class="quick" role="group" aria-label="Settings">
      <label>
        Frames
        <Field
          label="Frames"
          type="number"
          value={settings.frames ?? `${SETTINGS.frames.initial}`}
          onCommit={(value) => set(work, 'frames', value)}
        />
      </label>
      {choice(
        'MMU',
        'mmu',
        SETTINGS.mmu.initial,
        MMU_MODES.map((mode) => [mode]),
      )}
      {choice('Policy', 'policy', SETTINGS.policy.initial, [
        ...POLICIES.map(({ name, summary }) => [name, summary] as const),
        ...files.flatMap(({ name, role }) => (role === 'policy' ? [[`./${name}`] as const] : [])),
        [OWN_POLICY, STARTERS.policy.summary],
      ])}
      {(hint || parameters) && (
        <span class="parameters" title="The policy's parameters, with a colon between two">
          <Field
            label="Parameters"
            placeholder={hint}
            value={parameters}
            onCommit={(typed) => set(work, 'policy', typed ? `${policy}:${typed}` : policy)}
          />
        </span>
      )}
      {choice(
        'Preset',
        'preset',
        'hdd',
        Object.entries(PRESETS).map(([name, { summary }]) => [name, summary]),
      )}
      <button
        title={others.length > 0 ? `Also set: ${others.join(', ')}` : undefined}
        onClick={() => setOpen(true)}
      >
        All settings{others.length > 0 && <span class="count">{others.length}</span>}
      </button>
      {isOpen && <AllSettings {...work} onClose={() => setOpen(false)} />}
    </div>
  );
}
