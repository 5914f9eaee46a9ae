import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A scratch folder, removed after the file's tests, and a way to run tools in it. */
export function workshop() {
  const folder = mkdtempSync(join(tmpdir(), 'pagewalk-tools-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** Fails if the tool is not installed. */
  function execute(tool, args, input = '') {
    const options = {
      cwd: folder,
      input,
      encoding: 'utf8',
      timeout: 60_000,
      maxBuffer: 2 ** 26,
    } as const;
    const result = spawnSync(tool, args, options);
    if (result.error) throw result.error;
    return result;
  }

  /** Runs one of the GNU tools for MIPS, which must succeed without a complaint. */
  function gnu(tool, ...args) {
    const { status, stdout, stderr } = execute(`mipsel-linux-gnu-${tool}`, args);
    if (status !== 0 || stderr) throw new Error(`${tool} ${args.join(' ')}:\n${stderr}`);
    return stdout;
  }

  const write = (name, data) => writeFileSync(join(folder, name), data, { mode: 0o755 });
  const read = (name) => readFileSync(join(folder, name));

  /** Assembles `source` just as it is written, and links it into a.elf where pagewalk would. */
  function gnuBuild(source) {
    write('a.s', `.set noreorder\n.set noat\n.globl __start\n${source}\n`);
    gnu(
      'as',
      '-mips32r2',
      '-mfp32',
      '-modd-spreg',
      '--no-warn',
      '-mno-fix-loongson3-llsc',
      '-o',
      'a.o',
      'a.s',
    );
    write(
      'a.ld',
      'SECTIONS { .text 0x400000 : { *(.text) } .MIPS.abiflags : { *(.MIPS.abiflags) } .data 0x10010000 : { *(.data) } /DISCARD/ : { *(*) } }',
    );
    gnu('ld', '-T', 'a.ld', '-e', '__start', '-o', 'a.elf', 'a.o');
    return read('a.elf');
  }

  return { folder, execute, gnu, gnuBuild, write, read };
}
