/** Every name that a script or a program may depend on, as a build of the command shows them. */

const COMMANDS = ['run', 'asm', 'trace', 'sweep', 'debug', 'ui', 'examples', 'config'];
const TRACE = 'trace --refs "A B:w C A D B" --frames 2,3 --policy fifo,lru';
const SWEEP = 'sweep program.s --frames 3,4 --workers 1';

/** The commands whose JSON is looked at. Between them they fill in the optional fields. */
const DOCUMENTS = {
  run: 'run program.s --frames 3 --spawn fails.s',
  limit: 'run program.s --max-instructions 3',
  compare: 'run program.s --compare mmu',
  trace: TRACE,
  sweep: SWEEP,
};

/** `path type` of each value. A whole report inside another document is listed once, under `run`. */
function fieldsOf(value, path) {
  if (value === null) return [];
  if (typeof value !== 'object') return [`${path} ${typeof value}`];
  if (Array.isArray(value)) return value.flatMap((member) => fieldsOf(member, `${path}[]`));
  if (value.faultSites && path) return [`${path} report`];
  return Object.entries(value).flatMap(([key, member]) =>
    fieldsOf(member, path ? `${path}.${key}` : key),
  );
}

const found = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);

export function eventFields(lines) {
  const events = lines.trimEnd().split('\n');
  return events.map((line) => JSON.parse(line)).flatMap((event) => fieldsOf(event, event.type));
}

/** `index` is the text of the library's entry, `library` its exports, and `sysInc` that include file. */
export function surfaceOf({ pagewalk, json }, { index, library, sysInc }) {
  const printed = (line, input?) => pagewalk(line, { input }).stdout;
  const flagsOf = (command) =>
    found(printed(`help ${command}`), /^ {2}(-\S.*?)(?: {2}|$)/gm).flatMap((flags) =>
      flags.replace(/<.*>/, '').match(/-[\w-]+/g),
    );
  const groups = {
    exports: found(index, /^export (?:type )?\{([^}]*)\}/gm).flatMap((names) =>
      names.match(/\w+(?=\s*(?:,|$))/g),
    ),
    values: Object.entries(library).flatMap(([name, value]) => [
      `${name} ${typeof value}`,
      ...Object.entries(value).map(([key, each]) =>
        typeof each === 'number' ? `${name}.${key} = ${each}` : `${name}.${key}`,
      ),
    ]),
    'sys.inc': found(sysInc.replace(/[ \t]+/g, ' '), /^ ?(\w+ = \S+|\.eqv \w+,? \S+)/gm),
    examples: found(printed('examples'), /^(\S+)/gm),
    debugger: found(printed('debug program.s', 'help\n'), /^ {2}.{4}([a-z-]+)/gm),
    'trace CSV': printed(`${TRACE} --csv -`).split('\n')[0].split(','),
    'sweep CSV': printed(`${SWEEP} --csv -`).split('\n')[0].split(','),
  };
  for (const command of COMMANDS) groups[`${command} flags`] = flagsOf(command);
  for (const [name, line] of Object.entries(DOCUMENTS))
    groups[`${name} JSON`] = fieldsOf(json(line), '');
  groups['limit JSON'] = groups['limit JSON'].filter((field) => field.startsWith('limit'));
  return Object.fromEntries(
    Object.entries(groups).map(([name, names]) => [name, [...new Set(names)]]),
  );
}
