import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { Random } from '../../support/random.js';
import { didYouMean } from '../../support/suggest.js';
import { MAX_PAGES, READ, type ReferenceSink, WRITE } from './reference.js';

export const MAX_GENERATED_REFERENCES = 1_000_000_000;

const PARAMETERS = {
  pages: { initial: 100, least: 1, most: MAX_PAGES, whole: true },
  length: { initial: 10_000, least: 1, most: MAX_GENERATED_REFERENCES, whole: true },
  writes: { initial: 0, least: 0, most: 1, whole: false },
  skew: { initial: 1, least: 0, most: 10, whole: false },
};

type Parameter = keyof typeof PARAMETERS;
type Shape = Record<Parameter, number>;

interface Generator {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** Gives a function from a position in the trace to the page referenced there. */
  pattern(shape: Shape, random: Random): (position: number) => number;
}

const COMMON = ['pages', 'length', 'writes'] as const;

export const GENERATORS: readonly Generator[] = [
  { name: 'loop', parameters: COMMON, pattern: loop },
  { name: 'scan', parameters: COMMON, pattern: scan },
  { name: 'uniform', parameters: COMMON, pattern: uniform },
  { name: '90/10', parameters: COMMON, pattern: hotAndCold },
  { name: 'zipf', parameters: [...COMMON, 'skew'], pattern: zipf },
];

/** Round and round the pages, one reference to each. */
function loop({ pages }: Shape): (position: number) => number {
  return (position) => position % pages;
}

/** Once through the pages, never coming back. */
function scan({ pages, length }: Shape): (position: number) => number {
  return (position) => Math.floor((position * pages) / length);
}

function uniform({ pages }: Shape, random: Random): () => number {
  return () => random.below(pages);
}

/** Nine references in ten go to the first tenth of the pages. */
function hotAndCold({ pages }: Shape, random: Random): () => number {
  const hot = Math.ceil(pages / 10);
  return () =>
    hot === pages || random.fraction() < 0.9 ? random.below(hot) : hot + random.below(pages - hot);
}

/** Page k is referenced in proportion to 1 / (k + 1) ^ skew. */
function zipf({ pages, skew }: Shape, random: Random): () => number {
  const weightUpTo = new Float64Array(pages);
  let total = 0;
  for (let page = 0; page < pages; page++) weightUpTo[page] = total += (page + 1) ** -skew;
  return () => {
    const drawn = random.fraction() * total;
    let [low, high] = [0, pages - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (weightUpTo[middle] > drawn) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** Sends the references that a recipe such as `zipf:pages=1000:writes=0.3` describes. */
export function generateTrace(recipe: string, seed: number, sink: ReferenceSink): void {
  const [name, ...settings] = recipe.split(/[:,]/).map((part) => part.trim().toLowerCase());
  const generator = findGenerator(name);
  const shape = Object.fromEntries([
    ...Object.entries(PARAMETERS).map(([key, { initial }]) => [key, initial]),
    ...settings.map((setting) => parseParameter(generator, setting)),
  ]) as Shape;
  // Separate streams, so that the share of writes does not change which pages are referenced.
  const pageAt = generator.pattern(shape, new Random(seed, 101));
  const kinds = new Random(seed, 102);
  for (let position = 0; position < shape.length; position++) {
    sink.reference(pageAt(position), kinds.fraction() < shape.writes ? WRITE : READ, 0);
  }
}

function findGenerator(name: string): Generator {
  const generator = GENERATORS.find((each) => each.name === name);
  if (generator) return generator;
  const names = GENERATORS.map((each) => each.name);
  const hint = didYouMean(name, names) || `; the generators are ${names.join(', ')}`;
  throw new PagewalkError('usage', `unknown generator "${name}"${hint}`);
}

function parseParameter({ name, parameters }: Generator, setting: string): [Parameter, number] {
  const [key, text = ''] = setting.split(/=(.*)/).map((part) => part.trim());
  const parameter = parameters.find((each) => each === key);
  if (!parameter) {
    const hint = didYouMean(key, parameters) || `; it has ${parameters.join(', ')}`;
    throw new PagewalkError('usage', `generator ${name} has no parameter "${key}"${hint}`);
  }
  const { least, most, whole } = PARAMETERS[parameter];
  const value = text === '' ? NaN : Number(text);
  if (value >= least && value <= most && (!whole || Number.isInteger(value))) {
    return [parameter, value];
  }
  const kind = `${whole ? 'a whole' : 'a'} number from ${least} to ${formatCount(most)}`;
  throw new PagewalkError('usage', `generator ${name}: ${key} must be ${kind}, not "${text}"`);
}
