import { readFileSync } from 'node:fs';
import { assembleHandler, PagewalkError, System } from '../../src/index.js';
import { withoutHost } from '../guest.js';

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

/** Some words of a bundled handler's code are dropped, copied from others, or altered. */
export function mutated(dice, pageSize) {
  const handler = bundled(dice.pick('full.s', 'full.s', 'no-mod.s'), dice.oneIn(3));
  const image = structuredClone(handler.images[pageSize]);
  const pieces = image.kernelSegments.map(({ bytes }) => new Int32Array(bytes.buffer));
  for (let left = dice.pick(1, 1, 1, 2, 5); left > 0; left--) {
    const [words, others] = [dice.pick(...pieces), dice.pick(...pieces)];
    const at = dice.below(words.length);
    const flipped = words[at] ^ (1 << dice.below(32));
    words[at] = dice.pick(0, flipped, flipped, others[dice.below(others.length)], dice.int32());
  }
  return { ...handler, images: { [pageSize]: image } };
}

/** The report, or the message of the slip. With a listener, the handler runs a step at a time. */
export function outcome(image, options, listens = false) {
  try {
    const system = new System(image, { input: '', ...options });
    if (listens) system.onEvent(() => {});
    system.run();
    return withoutHost(system.report());
  } catch (error) {
    if (!(error instanceof PagewalkError) || error.kind !== 'data') throw error;
    return error.message;
  }
}
