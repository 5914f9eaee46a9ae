import { Local } from './variables.js';
import { block, choose, type Code, get, jump, loop, set, when } from './wasm.js';

/**
 * Arranges blocks as nested loops, because WebAssembly has no `goto`. A jump backwards repeats a
 * loop, and a jump forwards leaves a construct that ends just before its target:
 *
 *     loop0: {
 *       to2: { to1: { to0: {
 *         if (at != 0) leave to0, to1 or to2, whichever leads towards block `at`
 *       } block 0
 *       } block 1
 *       } loop2: { blocks 2 and 3, in the same way }
 *     }
 *
 * `at` steers a jump into the middle of a loop. It is 0 at all other times.
 */
export class Loops {
  /** By block: the last block of the loop that it heads, or -1. */
  private readonly ends: number[];

  /** Blocks are numbered in address order. `targets` has the blocks that each jumps to. */
  constructor(targets: readonly (readonly number[])[]) {
    const ends = targets.map(() => -1);
    targets.forEach((all, from) => {
      for (const to of all) if (to <= from) ends[to] = from;
    });
    // Where two loops overlap, the first grows to hold the second.
    for (let head = ends.length - 1; head >= 0; head--) {
      for (let inner = head + 1; inner <= ends[head]; inner++)
        ends[head] = Math.max(ends[head], ends[inner]);
    }
    this.ends = ends;
  }

  /** Goes from the end of one block to the start of another. */
  jump(from: number, to: number): Code {
    if (to <= from) return jump(`loop${to}`);
    const entered = this.ends.findIndex((end, head) => from < head && head < to && to <= end);
    return entered < 0 ? jump(`to${to}`) : [set(Local.at, to), jump(`to${entered}`)];
  }

  /** Joins the blocks' code, to start at block `at`. No block may run off its end. */
  arrange(blocks: readonly Code[]): Code {
    return this.sequence(blocks, 0, blocks.length - 1, false);
  }

  private sequence(blocks: readonly Code[], first: number, last: number, isLoop: boolean): Code {
    const parts: { label: string; code: Code }[] = [];
    const towards: [number, Code][] = [];
    for (let start = first; start <= last;) {
      const label = `to${start}`;
      const headsLoop = this.ends[start] >= 0 && !(isLoop && start === first);
      const end = headsLoop ? this.ends[start] : start;
      const code = headsLoop
        ? loop(`loop${start}`, this.sequence(blocks, start, end, true))
        : [set(Local.at, 0), blocks[start]];
      parts.push({ label, code });
      towards.push([start, jump(label)]);
      start = end + 1;
    }
    const at = get(Local.at);
    const steer = parts.length > 1 ? when(at, choose(at, towards)) : [];
    return parts.reduce((before, { label, code }) => [block(label, before), code], steer);
  }
}
