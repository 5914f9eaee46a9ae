import { readFileSync } from 'node:fs';
import { assembleHandler } from '../../src/index.js';

export const sourceOf = (name) =>
  readFileSync(new URL(`../../handlers/${name}`, import.meta.url), 'utf8');

const assembled = new Map();

/** A bundled handler, for every page size. */
export function bundled(name, delaySlots = false) {
  const key = `${name} ${delaySlots}`;
  if (!assembled.has(key))
    assembled.set(key, assembleHandler({ name, text: sourceOf(name) }, { delaySlots }));
  return assembled.get(key);
}

/** The full handler with some of its text replaced, and the number of the line that has `# here`. */
export function changed(edits, options = {}) {
  let text = sourceOf('full.s');
  for (const [old, replacement] of edits) {
    const edited = text.replace(old, () => replacement);
    if (edited === text) throw new Error(`full.s has no ${old}`);
    text = edited;
  }
  const line = text.split('\n').findIndex((each) => each.includes('# here')) + 1;
  return { line, handler: assembleHandler({ name: 'h.s', text }, { pageSize: 4096, ...options }) };
}
