/** Runs the built command as a user would, in a scratch folder that holds the bundled files. */
import { spawn, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = process.env.PAGEWALK_BIN ?? join(ROOT, 'dist/bin/pagewalk.cjs');

/** Splits at spaces, outside quotes. */
export function words(line) {
  return [...line.matchAll(/(?:[^\s"']+|"[^"]*"|'[^']*')+/g)].map(([word]) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  );
}

export function workspace(files = {}, bin = BIN, executable = process.execPath) {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'pagewalk-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const name of ['asm-examples', 'assignments', 'c', 'handlers', 'plugins'])
    fs.cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  for (const name of ['asm-examples', 'plugins'])
    fs.cpSync(join(ROOT, name), folder, { recursive: true });
  const path = (name) => join(folder, name);
  const write = (name, data) => {
    fs.mkdirSync(dirname(path(name)), { recursive: true });
    fs.writeFileSync(path(name), data);
  };
  for (const [name, data] of Object.entries(files)) write(name, data);
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined };
  // Reading them would be most of Node's start, and the command opens no connection.
  delete env.NODE_EXTRA_CA_CERTS;
  const pagewalk = (line, { input = '', node = [], env: more = {} } = {}) =>
    spawnSync(executable, [...node, bin, ...words(line)], {
      cwd: folder,
      env: { ...env, ...more },
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      timeout: 120_000,
    });
  return {
    folder,
    path,
    write,
    pagewalk,
    read: (name) => fs.readFileSync(path(name), 'utf8'),
    json: (line, options) => JSON.parse(pagewalk(`${line} --json -`, options).stdout),
    start: (line) => spawn(executable, [bin, ...words(line)], { cwd: folder, env }),
  };
}
