import { InvalidArgumentError } from 'commander';

const SECONDS_IN = new Map(Object.entries({ ms: 0.001, '': 1, s: 1, m: 60, min: 60, h: 3600 }));
/** Below the longest delay that a timer can have. */
const MOST_HOURS = 500;

/** Reads the value of `--timeout` as milliseconds. A bare number is seconds. */
export function parseTimeout(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const seconds = Number(amount) * (SECONDS_IN.get(unit) ?? NaN);
  if (seconds > 0 && seconds <= MOST_HOURS * 3600) return seconds * 1000;
  throw new InvalidArgumentError(
    `Write a time of up to ${MOST_HOURS}h, such as 10s, 500ms or 2min.`,
  );
}
