/** The same programs on SPIM and qemu. Each function readies a run, which can then be repeated. */
import { execute, inProject, save } from './measure.js';

export type PeerRun = () => { output: string; seconds: number };

export function underSpim(source: string): PeerRun {
  const file = save('spim.s', source);
  return () => {
    const { stdout, seconds } = execute('spim', '-ldata', '16000000', '-file', file);
    return { output: stdout.replace(/^.*?^Loaded: .*?\n/ms, ''), seconds };
  };
}

/** Each `syscall` becomes a call to the shim, through a register that no workload uses. */
export function underQemu(source: string): PeerRun {
  const calling = source.replace(/^\s*syscall$/gm, 'la $k0, shim\njalr $k1, $k0');
  const assemble = (object: string, file: string): unknown =>
    execute('mipsel-linux-gnu-as', '-mips32', '-o', object, file);
  assemble('program.o', save('qemu.s', calling));
  assemble('shim.o', inProject('bench/linux-shim.s'));
  execute('mipsel-linux-gnu-ld', '-e', 'main', '-o', 'program.elf', 'program.o', 'shim.o');
  return () => {
    const { stdout, seconds } = execute('qemu-mipsel', 'program.elf');
    return { output: stdout, seconds };
  };
}
