import { distance } from 'fastest-levenshtein';

const SHORT_WORD = 3;
const LONGEST_WORD = 100;

/** The candidate that `word` most likely misspells, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const apart = distance(typed, known);
    // Two changes turn any short word into another, so those must be a plain slip.
    if (apart > 1 && word.length <= SHORT_WORD && !isSlip(typed, known)) continue;
    if (apart < bestDistance && apart < Math.max(word.length, 2)) {
      best = candidate;
      bestDistance = apart;
    }
  }
  return best;
}

/** `"; did you mean X?"`, or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = nearest(word, candidates);
  return match === undefined ? '' : `; did you mean ${match}?`;
}

/** A name without what people vary: letter case, hyphens, underscores and spaces. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}

/** The one of `names` that `typed` is, but for what `fold` removes. */
export function spelling(typed: string, names: readonly string[]): string | undefined {
  return names.find((name) => fold(name) === fold(typed));
}

/** Whether `typed` is `meant` with one letter wrong, or with its letters out of order. */
export function isSlip(typed: string, meant: string): boolean {
  const letters = (word: string): string => [...word].sort().join('');
  return distance(typed, meant) === 1 || letters(typed) === letters(meant);
}
