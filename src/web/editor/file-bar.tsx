/** Examples, opening, saving and links. */
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import { decodeLink, encodeLink } from '../../debugger/link.js';
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import { isElf } from '../../isa/elf-format.js';
import { clip } from '../../report/run/labels.js';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { formatSize, plural } from '../../support/format.js';
import { decodeText } from '../../support/text.js';
import { EXAMPLES } from '../../system/examples.js';
import type { Editing } from '../settings.js';
import { exampleNamed, exampleWorkspace, suggestionsFor } from '../state/examples.js';
import { earlierWork, startLink } from '../state/saved-work.js';
import { Dialog } from '../widgets.js';

const NEW_PROGRAM =
  '        .data\n\n        .text\nmain:\n\n        li   $v0, 10\n        syscall\n';

interface Props extends Editing {
  onOpen(workspace: Workspace): void;
  onProblem(message: string): void;
}

type Choice = readonly [label: string, detail: string, choose: () => void];

async function readFile(file: File, { settings, trace }: Workspace): Promise<Workspace> {
  if (file.size > MAX_SOURCE_BYTES)
    throw new PagewalkError(
      'data',
      `${file.name} is larger than the limit of ${formatSize(MAX_SOURCE_BYTES)}`,
    );
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isElf(bytes))
    throw new PagewalkError(
      'data',
      `${file.name} is an ELF file, and the workbench edits source; use pagewalk debug`,
    );
  return readWorkspace({ name: file.name, source: decodeText(bytes), settings, trace }, file.name);
}

function download({ name, source }: Workspace): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([source], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function Menu({
  title,
  groups,
  onClose,
}: {
  title: string;
  groups: Record<string, readonly Choice[]>;
  onClose(): void;
}): JSX.Element {
  const item = ([label, detail, choose]: Choice): JSX.Element => (
    <button
      onClick={() => {
        choose();
        onClose();
      }}
    >
      <code>{label}</code>
      <span>{detail}</span>
    </button>
  );
  return (
    <Dialog title={title} onClose={onClose}>
      <div class="menu">
        {Object.entries(groups).map(
          ([heading, choices]) =>
            choices.length > 0 && (
              <section>
                <h3>{heading}</h3>
                {choices.map(item)}
              </section>
            ),
        )}
      </div>
    </Dialog>
  );
}

function Programs({ workspace, onOpen, onClose }: Props & { onClose(): void }): JSX.Element {
  const { trace, settings } = workspace;
  const opening = (next: () => Workspace) => (): void => onOpen({ ...next(), trace });
  const groups: Record<string, Choice[]> = {
    'This page': startLink()
      ? [
          [
            'Original',
            'The program that this page came with.',
            () => void decodeLink(startLink()).then(onOpen),
          ],
        ]
      : [],
    Examples: EXAMPLES.filter(({ name }) => name.endsWith('.s')).map(({ name, summary }) => [
      name,
      summary,
      opening(() => exampleWorkspace(name)),
    ]),
    'Your own': [
      [
        'New',
        'An empty program.',
        opening(() => readWorkspace({ source: NEW_PROGRAM, settings }, 'new')),
      ],
      ...earlierWork().map((each): Choice => {
        const lines = each.source.trim().split('\n');
        return [
          each.name,
          `Earlier work, ${plural(lines.length, 'line')}: ${clip(lines[0], 60)}`,
          opening(() => each),
        ];
      }),
    ],
  };
  return <Menu title="Choose a program" groups={groups} onClose={onClose} />;
}

function Suggestions({ workspace, onChange }: Editing): JSX.Element | null {
  const example = exampleNamed(workspace.name);
  const suggestions = example ? suggestionsFor(example) : [];
  if (suggestions.length < 2) return null;
  const inForce = suggestions.findIndex(
    ({ setup }) => JSON.stringify({ ...workspace, ...setup }) === JSON.stringify(workspace),
  );
  return (
    <label class="bar suggestions">
      Try
      <select
        value={inForce}
        onChange={(event) => onChange(suggestions[Number(event.currentTarget.value)].setup)}
      >
        <option value={-1} hidden>
          the settings that this example suggests
        </option>
        {suggestions.map(({ label }, i) => (
          <option value={i}>{label}</option>
        ))}
      </select>
    </label>
  );
}

function Share({ link, onClose }: { link: string; onClose(): void }): JSX.Element {
  const [isCopied, setCopied] = useState(false);
  const field = useRef<HTMLInputElement>(null);
  const copy = (): void => {
    field.current?.select();
    // Where the clipboard is closed to the page, the text is left selected.
    navigator.clipboard?.writeText(link).then(
      () => setCopied(true),
      () => {},
    );
  };
  return (
    <Dialog title="Share a link" onClose={onClose}>
      <div class="prose">
        <p>
          The link holds the program, its settings and its breakpoints. It works for anyone who can
          open this page's address.
        </p>
      </div>
      <div class="bar">
        <input ref={field} aria-label="Link" readOnly value={link} />
        <button class="primary" autofocus onClick={copy}>
          {isCopied ? 'Copied' : 'Copy'}
        </button>
      </div>
    </Dialog>
  );
}

export function FileBar(props: Props): JSX.Element {
  const { workspace, onOpen, onProblem } = props;
  const [isChoosing, setChoosing] = useState(false);
  const [link, setLink] = useState<string>();
  const picker = useRef<HTMLInputElement>(null);
  const openPicked = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    const file = currentTarget.files?.[0];
    if (file) readFile(file, workspace).then(onOpen, (thrown) => onProblem(messageOf(thrown)));
    currentTarget.value = '';
  };
  const share = async (): Promise<void> =>
    setLink(`${location.href.split('#')[0]}#${await encodeLink(workspace)}`);
  return (
    <>
      <header>
        <h2 title={workspace.name}>{workspace.name}</h2>
        <button onClick={() => setChoosing(true)}>Examples</button>
        <button onClick={() => picker.current?.click()}>Open</button>
        <button onClick={() => download(workspace)}>Save</button>
        <button onClick={share}>Link</button>
        <input ref={picker} type="file" hidden onChange={openPicked} />
      </header>
      <Suggestions {...props} />
      {isChoosing && <Programs {...props} onClose={() => setChoosing(false)} />}
      {link && <Share link={link} onClose={() => setLink(undefined)} />}
    </>
  );
}
