/** Whether two names are one file, which only the disk can say. */
import { type BigIntStats, existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

export function identify(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same for all the spellings that some disk takes for one name. */
export function looseName(name: string): string {
  return name.normalize('NFD').toUpperCase().toLowerCase();
}

/** Tries the two spellings on a file made for the purpose, since disks and even folders differ. */
function confuses(folder: string, one: string, other: string): boolean {
  const prefix = join(folder, `.${Math.random().toString(36).slice(2, 8)}`);
  try {
    writeFileSync(prefix + one, '', { flag: 'wx' });
  } catch {
    return false;
  }
  const confused = existsSync(prefix + other);
  rmSync(prefix + one);
  return confused;
}

/** Whether the paths lead to one file, or would if it were made. */
export function isSameFile(one: string, other: string): boolean {
  if (resolve(one) === resolve(other)) return true;
  const [a, b] = [one, other].map(identify);
  if (a || b) return a?.ino === b?.ino && a?.dev === b?.dev;
  const [first, second] = [one, other].map((path) => basename(path));
  return (
    looseName(first) === looseName(second) &&
    isSameFile(dirname(one), dirname(other)) &&
    (first === second || confuses(dirname(one), first, second))
  );
}

/** The first of `paths` that is the same file as an earlier one. */
export function repeatedFile(paths: readonly string[]): string | undefined {
  return paths.find((path, index) => paths.slice(0, index).some((p) => isSameFile(p, path)));
}
