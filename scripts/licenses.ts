/** The notices that must go out with a bundle. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of the package that a bundled module belongs to, unless it is one of ours. */
export function packageOf(module: string): string | undefined {
  return /^(?!\0).*node_modules\/(@[^/]+\/)?[^/]+/.exec(module.replaceAll('\\', '/'))?.[0];
}

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)(\.|$)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`== ${name} ${version} (${license}) ==`, ...texts].join('\n\n');
}

/** The text of `licenses.txt` for the packages in `folders`. */
export function notices(folders: readonly string[]): string {
  return `${folders.map(notice).join('\n\n\n')}\n`;
}
