/** The settings at hand in the top bar. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { handlerOf, type Role, withHandler, type Workspace } from '../../debugger/workspace.js';
import { MMU_MODES } from '../../machine/config.js';
import { POLICIES } from '../../policies/registry.js';
import { PRESETS } from '../../system/settings/presets.js';
import { SETTINGS } from '../../system/settings/table.js';
import { beginFile } from '../files/files.js';
import { STARTERS } from '../state/starters.js';
import type { Work } from '../state/work.js';
import { Field } from '../widgets.js';
import { AllSettings, set } from './all-settings.js';

const AT_HAND = ['frames', 'mmu', 'policy', 'preset'];
const YOUR_OWN = 'your own…';

type Option = readonly [name: string, summary?: string];

function Select(props: {
  label: string;
  value: string;
  options: readonly Option[];
  onChoose(value: string): void;
}): JSX.Element {
  const { label, value, options } = props;
  return (
    <label>
      {label}
      <select
        aria-label={label}
        value={value}
        onChange={({ currentTarget }) => props.onChoose(currentTarget.value)}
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
}

function ownFiles({ files }: Workspace, wanted: Role): Option[] {
  return files.filter(({ role }) => role === wanted).map(({ name }) => [`./${name}`]);
}

/** The three MMUs, and `mips` with each handler that is among the files. */
function MmuChoice({ work }: { work: Work }): JSX.Element {
  const { workspace } = work;
  const handler = handlerOf(workspace);
  const choose = (value: string): void => {
    if (value === YOUR_OWN) beginFile(work, STARTERS.handler);
    else if (value === 'mips') work.change(withHandler(workspace));
    else if (value.startsWith('./')) work.change(withHandler(workspace, value.slice(2)));
    else set(work, 'mmu', value);
  };
  return (
    <Select
      label="MMU"
      value={handler ? `./${handler.name}` : (workspace.settings.mmu ?? SETTINGS.mmu.initial)}
      options={[
        ...MMU_MODES.map((mode): Option => [mode]),
        ...ownFiles(workspace, 'handler'),
        [YOUR_OWN, STARTERS.handler.summary],
      ]}
      onChoose={choose}
    />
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

function PolicyChoice({ work }: { work: Work }): JSX.Element {
  const { workspace } = work;
  const { policy, parameters, hint } = policyParts(
    workspace.settings.policy ?? SETTINGS.policy.initial,
  );
  return (
    <>
      <Select
        label="Policy"
        value={policy}
        options={[
          ...POLICIES.map(({ name, summary }): Option => [name, summary]),
          ...ownFiles(workspace, 'policy'),
          [YOUR_OWN, STARTERS.policy.summary],
        ]}
        onChoose={(value) =>
          value === YOUR_OWN ? beginFile(work, STARTERS.policy) : set(work, 'policy', value)
        }
      />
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
    </>
  );
}

/** The names of what is set, and is not in the top bar. */
function alsoSet(workspace: Workspace): string[] {
  const { settings, defines, copies, spawn, delaySlots, dialect, args, env } = workspace;
  const others = {
    copies: copies !== 1,
    'delay slots': delaySlots,
    dialect,
    arguments: args?.length,
    environment: env?.length,
  };
  return [
    ...Object.keys(settings).filter((key) => !AT_HAND.includes(key)),
    ...Object.keys(defines),
    ...spawn,
    ...Object.entries(others).flatMap(([name, isSet]) => (isSet ? name : [])),
  ];
}

export function QuickSettings({ work }: { work: Work }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const { settings } = work.workspace;
  const others = alsoSet(work.workspace);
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
      <MmuChoice work={work} />
      <PolicyChoice work={work} />
      <Select
        label="Preset"
        value={settings.preset ?? 'hdd'}
        options={Object.entries(PRESETS).map(([name, { summary }]) => [name, summary])}
        onChoose={(value) => set(work, 'preset', value)}
      />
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
