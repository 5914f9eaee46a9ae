/** Settings files: TOML or JSON in, commented TOML out. */
import { parse, stringify, TomlError } from 'smol-toml';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { type Layer, SETTINGS_VERSION } from './resolve.js';
import { type Config, SETTINGS_BY_KEY, valueAt } from './table.js';

export const LARGEST_SETTINGS_FILE = 2 ** 20;

/** What is often in a file that does not parse, and what to say of it. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/^\s*$/, 'the file is empty'],
  [/^\s*```/, 'take out the ``` lines around it'],
  [/^[ \t]*\/[/*]/m, 'comments are allowed only in TOML, where they start with #'],
  [/[=:][ \t]*[“‘]/, 'its quotes are curly; type straight ones'],
];

function slipIn(text: string): string | undefined {
  return SLIPS.find(([sign]) => sign.test(text))?.[1];
}

function parseJson(name: string, text: string): unknown {
  try {
    const document: unknown = JSON.parse(text);
    if (typeof document === 'object' && document !== null && !Array.isArray(document))
      return document;
    throw new Error('it must be an object, in braces');
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const line = position ? `:${text.slice(0, Number(position[1])).split('\n').length}` : '';
    const comma = /,\s*[}\]]/.test(text) ? 'no comma may follow the last item' : undefined;
    const reason = slipIn(text) ?? comma ?? messageOf(error).split('\n')[0];
    throw new PagewalkError('usage', `${name}${line}: not valid JSON: ${reason}`);
  }
}

function parseToml(name: string, text: string): unknown {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [reason] = error.message.replace(/^Invalid TOML document: /, '').split('\n');
    const line = text.split('\n')[error.line - 1] ?? '';
    const hint = /=\s*[^\s"'[{]/.test(line)
      ? '; text and values with units need quotes, as in latency = "5ms"'
      : '';
    throw new PagewalkError(
      'usage',
      `${name}:${error.line}:${error.column}: not valid TOML: ${slipIn(text) ?? reason + hint}`,
    );
  }
}

/** Just past the string or the comment that `opener` starts, whose contents begin at `from`. */
function endOf(opener: string, text: string, from: number): number {
  const closer = opener === '#' ? '\n' : opener;
  let at = from;
  while (at < text.length && !text.startsWith(closer, at))
    at += opener[0] === '"' && text[at] === '\\' ? 2 : 1;
  // A string of several lines may end in quotes of its own.
  while (closer.length === 3 && text.startsWith(closer, at + 1)) at++;
  return at + closer.length;
}

/** Word processors and web pages put no-break spaces between tokens. Those in a string are meant. */
function withPlainSpaces(text: string): string {
  const landmark = /"{3}|'{3}|["'#]|[^\P{Zs} ]/gu;
  let [plain, copied] = ['', 0];
  for (let found; (found = landmark.exec(text));) {
    if (/\s/.test(found[0])) {
      plain += `${text.slice(copied, found.index)} `;
      copied = landmark.lastIndex;
    } else landmark.lastIndex = endOf(found[0], text, landmark.lastIndex);
  }
  return plain + text.slice(copied);
}

/** A TOML or JSON document, in any ordinary encoding. JSON is told by its name or its opening brace. */
export function parseDocument(name: string, bytes: Uint8Array): Record<string, unknown> {
  const plain = withPlainSpaces(decodeText(bytes).replace(/\r\n?/g, '\n'));
  return (
    /\.json$/i.test(name) || plain.trimStart().startsWith('{')
      ? parseJson(name, plain)
      : parseToml(name, plain)
  ) as Record<string, unknown>;
}

/** The settings in a file. A run's JSON report will do: its `config` is used. */
export function parseSettingsFile(name: string, bytes: Uint8Array): Layer {
  const document = parseDocument(name, bytes);
  const { config, processes } = document;
  return {
    origin: name,
    settings: processes && config && typeof config === 'object' ? config : document,
  };
}

/** A settings file that gives `config`, with a comment over every key. */
export function formatSettingsFile(config: Config): string {
  const lines = [
    '# Settings for pagewalk. Use them with --config FILE; any key may be left out.',
    `version = ${SETTINGS_VERSION}`,
  ];
  let section = '';
  for (const [key, setting] of SETTINGS_BY_KEY) {
    const dot = key.lastIndexOf('.');
    const group = key.slice(0, Math.max(dot, 0));
    if (group !== section) lines.push('', `[${(section = group)}]`);
    const assignment = stringify({ [key.slice(dot + 1)]: setting.write(valueAt(config, key)) });
    lines.push(`# ${setting.doc}`, assignment.trim());
  }
  return `${lines.join('\n')}\n`;
}
