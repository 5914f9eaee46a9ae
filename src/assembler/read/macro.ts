import { DIRECTIVES } from '../parse/directives.js';
import { masked, WORD, type Line } from '../parse/lines.js';
import type { MacroHeader } from '../parse/syntax.js';

const BOUNDARY = /(?<![\w.$])\.(macro|end_macro)(?![\w.$])/i;
const FIRST_NAME = new RegExp(String.raw`^ *(?:${WORD} *: *)?(${WORD})`);
const LABEL = new RegExp(String.raw`(?<=^|[:;])\s*(${WORD})\s*(?=:)`, 'g');

/** A macro, as in MARS: text with parameters, whose labels are made anew at each use. */
export class Macro {
  readonly body: Line[] = [];
  /** The name that each line of the body starts with, which may be another macro's. */
  readonly names: string[] = [];
  readonly labels = new Set<string>();

  constructor(
    readonly header: MacroHeader,
    readonly line: Line,
  ) {}

  get name(): string {
    return this.header.name.text;
  }

  /** Adds `line` to the body. Returns the directive that it holds, if that ends the body. */
  record(line: Line): 'macro' | 'end_macro' | undefined {
    const boundary = BOUNDARY.exec(masked(line.text));
    const text = line.text.slice(0, boundary?.index);
    if (text.trim()) {
      this.body.push({ ...line, text });
      this.names.push(FIRST_NAME.exec(text)?.[1] ?? '');
    }
    for (const [, name] of masked(text).matchAll(LABEL)) {
      if (!/^\d+$/.test(name) && !DIRECTIVES.has(name.toLowerCase())) this.labels.add(name);
    }
    return boundary?.[1].toLowerCase() as 'macro' | 'end_macro' | undefined;
  }
}

/** Whether the word from `start` to `end` of `text` stands where an instruction's name does. */
export function isStatementName(text: string, start: number, end: number): boolean {
  const before = text.slice(0, start).trimEnd().at(-1) ?? ';';
  return ':;'.includes(before) && !text.slice(end).trimStart().startsWith(':');
}
