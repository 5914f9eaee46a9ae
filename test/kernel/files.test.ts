/** What files promise when a fault can strike in the middle of a call. */
import { describe, expect, it } from 'vitest';
import { memoryFiles, MODES, runSource, shown } from '../guest.js';

/** `open` leaves the descriptor in `$s0`. `churn` dirties pages 2 to 15 of `$s1`, which evicts the rest. */
const MACROS =
  `.macro open (%flags); la $a0, name; li $a1, %flags; sys (SYS_OPEN); move $s0, $v0; .end_macro
  .macro io (%call, %buffer, %length); move $a0, $s0; la $a1, %buffer; li $a2, %length; sys (%call); .end_macro
  .macro close; move $a0, $s0; sys (SYS_CLOSE); .end_macro
  .macro map (%length, %flags); li $a0, %length; li $a1, %flags; move $a2, $s0; li $a3, 0; sys (SYS_MMAP); .end_macro
  .macro churn; li $t0, 8192; 1: addu $t1, $s1, $t0; sw $t0, ($t1); addiu $t0, $t0, 4096; blt $t0, 65536, 1b; .end_macro
  .data; name: .asciiz "f"; xy: .ascii "XY"; buffer: .space 256
  .text`.replaceAll('; ', '\n');

function runOn(initial, source, settings = {}) {
  const files = memoryFiles(initial === undefined ? {} : { f: initial });
  const report = runSource(`\n${MACROS}\nmain: ${source}`, settings, { files });
  return { report, printed: shown(report), file: files.contents.get('f')?.toString('latin1') };
}

describe.each(MODES)('on %s', (mmu) => {
  /** Two processes each write a record of 8 letters 20 times, from a buffer that straddles two pages. */
  const records = (write) => `sys (SYS_FORK); move $s2, $v0; open (OPEN_APPEND)
    sys3 (SYS_MMAP, 65536, 3, -1); move $s1, $v0
    li $t0, 0x41414141; beqz $s2, 2f; li $t0, 0x62626262
    2: sw $t0, 4092($s1); sw $t0, 4096($s1); li $s3, 20
    3: churn; ${write}; addiu $s3, $s3, -1; bnez $s3, 3b`;

  it('one write is one append', () => {
    const { file, report } = runOn('', records('io (SYS_WRITE, 4092($s1), 8)'), { mmu, frames: 8 });
    expect(report.faults.major).toBeGreaterThan(80);
    expect(file.match(/.{8}/g).sort()).toEqual([
      ...Array(20).fill('AAAAAAAA'),
      ...Array(20).fill('bbbbbbbb'),
    ]);
  });

  it('one write to the console is in one piece', () => {
    let text = '';
    const source = `\n${MACROS}\nmain: ${records('li $s0, 1; io (SYS_WRITE, 4092($s1), 8)')}`;
    const onOutput = (bytes) => (text += Buffer.from(bytes));
    runSource(source, { mmu, frames: 8 }, { files: memoryFiles(), onOutput });
    expect(text).toMatch(/^(A{8}|b{8}){40}$/);
    expect(text).toMatch(/Ab.*bA|bA.*Ab/);
  });

  it('a reader that follows a file gets only bytes that were written', () => {
    // The child appends 32 times 256 x's. The parent counts the bytes that it gets, and the x's.
    const source = `sys (SYS_FORK); bnez $v0, follow
        open (OPEN_APPEND); sys3 (SYS_MMAP, 65536, 3, -1); move $s1, $v0; li $s3, 32
        li $t0, 0; li $t2, 'x'; 2: addu $t1, $s1, $t0; sb $t2, ($t1); addiu $t0, $t0, 1; blt $t0, 256, 2b
        3: churn; io (SYS_WRITE, 0($s1), 256); addiu $s3, $s3, -1; bnez $s3, 3b
        sys (SYS_EXIT)
      follow: open (OPEN_READ)
        4: io (SYS_READ, buffer, 256); addu $s4, $s4, $v0; bnez $v0, 5f
        li $a0, 3; sys (SYS_SLEEP); b 4b
        5: addiu $v0, $v0, -1; lb $t0, buffer($v0); seq $t0, $t0, 'x'; addu $s5, $s5, $t0; bnez $v0, 5b
        blt $s4, 8192, 4b; show ($s4); show ($s5)`;
    const settings = { mmu, frames: 12, 'paging.allocation': 'equal' };
    expect(runOn('', source, settings).printed).toEqual([8192, 8192]);
  });
});

describe('the flags of open', () => {
  // Linux's on a PC, as SPIM passes them on: 0x40 create, 0x80 exclusive, 0x200 truncate, 0x400 append.
  it.each([
    [0x001, 'abcdef', 3, 'XY'],
    [0x009, 'abcdef', 3, 'abcdefXY'],
    [0x002, 'abcdef', 3, 'XYcdef'],
    [0x041, 'abcdef', 3, 'XYcdef'],
    [0x241, 'abcdef', 3, 'XY'],
    [0x441, 'abcdef', 3, 'abcdefXY'],
    [0x0c1, 'abcdef', -1, 'abcdef'],
    [0x0c1, undefined, 3, 'XY'],
    [0x200, 'abcdef', 3, 'abcdef'],
    [0x000, undefined, -1, undefined],
    [0x003, 'abcdef', -1, 'abcdef'],
  ])('%i on %j gives %i, and leaves %j', (flags, before, descriptor, after) => {
    const { printed, file } = runOn(before, `open (${flags}); show ($s0); io (SYS_WRITE, xy, 2)`);
    expect([printed, file]).toEqual([[descriptor], after]);
  });
});

describe('past the end of a file', () => {
  it('what truncation removed reads as zeros', () => {
    const source = `open (OPEN_WRITE); io (SYS_WRITE, xy, 2); io (SYS_WRITE, xy, 2); close
      open (0x202); io (SYS_WRITE, xy, 1); map (4096, MAP_READ); lb $t0, 3($v0); show ($t0)`;
    expect(runOn('abcdef', source)).toMatchObject({ printed: [0], file: 'X' });
  });

  it('our mmap takes stores, and forgets them with the last user', () => {
    const source = `open (OPEN_READ_WRITE); map (16384, 7); move $s1, $v0
      li $t0, 5; sb $t0, 8192($s1); sb $t0, 100($s1); lb $t0, 8192($s1); show ($t0)
      move $a0, $s1; li $a1, 16384; sys (SYS_MUNMAP); close
      open (OPEN_READ); map (16384, MAP_READ); move $s1, $v0
      lb $t0, 8192($s1); show ($t0); lb $t0, 100($s1); show ($t0)`;
    expect(runOn('abcdef', source)).toMatchObject({ printed: [5, 0, 0], file: 'abcdef' });
  });

  it('our mmap takes a descriptor that is only for writing', () => {
    const source = 'open (OPEN_APPEND); map (4096, MAP_READ); lb $t0, ($v0); show ($t0)';
    expect(runOn('abcdef', source).printed).toEqual([97]);
  });

  it('what is mapped for writing counts towards the 256 MiB of a run, until it is closed', () => {
    const mapFive = (then) => `li $s3, 5; 1: addiu $t0, $s3, 'a'; sb $t0, name
      open (OPEN_READ_WRITE); map (0x4000000, 7); move $s1, $v0; sgt $t0, $s1, 0; show ($t0)
      ${then}; addiu $s3, $s3, -1; bnez $s3, 1b`;
    const kept = runOn('', mapFive('nop'));
    expect(kept.printed).toEqual([1, 1, 1, 1, 0]);
    expect(kept.report.warnings).toEqual([expect.stringContaining('256 MiB in all')]);
    const closed = runOn('', mapFive('move $a0, $s1; li $a1, 0x4000000; sys (SYS_MUNMAP); close'));
    expect(closed.printed).toEqual([1, 1, 1, 1, 1]);
  });
});

it('a file that the host cannot save fails close, and the run with 66', () => {
  const files = {
    ...memoryFiles(),
    write() {
      throw new Error('the disk is full');
    },
  };
  const source = `\n${MACROS}\nmain: open (OPEN_WRITE); io (SYS_WRITE, xy, 2); close; show ($v0)`;
  const report = runSource(source, {}, { files });
  expect([shown(report), report.exitCode, report.unsavedFiles]).toEqual([[-1], 66, ['f']]);
  expect(report.warnings).toEqual([expect.stringMatching(/f was not saved: the disk is full/)]);
});
