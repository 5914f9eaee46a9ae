/** Runs `trace` or `sweep` in the test's own process, in a scratch folder. */
import { Command } from 'commander';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, vi } from 'vitest';
import { registerSweep } from '../../src/cli/sweep/command.js';
import { registerTrace } from '../../src/cli/trace/command.js';

export function useScratchFolder() {
  const home = process.cwd();
  beforeEach(() => process.chdir(fs.mkdtempSync(join(tmpdir(), 'pagewalk-'))));
  afterEach(() => {
    const folder = process.cwd();
    process.chdir(home);
    fs.rmSync(folder, { recursive: true });
  });
}

/** `line` is split at spaces; each of `more` is one argument. */
export async function pagewalk(line, ...more) {
  const printed = { stdout: '', stderr: '' };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => !!(printed[name] += text)),
  );
  const program = new Command().exitOverride();
  registerTrace(program);
  registerSweep(program);
  try {
    await program.parseAsync([...line.split(' '), ...more], { from: 'user' });
    return { ...printed, status: process.exitCode ?? 0 };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

export const json = async (line, ...more) =>
  JSON.parse((await pagewalk(`${line} --json -`, ...more)).stdout);

export const text = (path) => fs.readFileSync(path, 'utf8');
