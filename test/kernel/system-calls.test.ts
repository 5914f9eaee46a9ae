import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { example, memoryFiles, MODES, runSource, shown } from '../guest.js';

const printed = (source, input = '') =>
  runSource(`main: ${source}`, {}, { input }).processes[0].output;

describe('the console', () => {
  it('prints numbers in each base', () => {
    expect(printed('li $a0, -2; sys (1); sys (34); sys (35); sys (36)')).toBe(
      `-20xfffffffe${'1'.repeat(31)}04294967294`,
    );
  });

  it('reads at most one less than the buffer, and leaves the rest of the line', () => {
    const read = "move $a0, $gp; li $a1, 4; sys (8); sys (4); li $a0, '|'; sys (11)";
    expect(printed(`${read}; ${read}; ${read}`, 'abcd\r\ne')).toBe('abc|d\n|e|');
  });

  it('gives 0, an empty string and a newline at the end of input, with one warning', () => {
    const report = runSource(
      'main: sys (5); show ($v0); move $a0, $gp; li $a1, 9; sys (8); sys (4); sys (12); show ($v0)',
    );
    expect([report.processes[0].output, report.warnings]).toEqual([
      '0 10 ',
      [expect.stringMatching(/^test.s:1: the input has ended/)],
    ]);
  });

  it('reads the digits that a line starts with, and warns', () => {
    const report = runSource(
      'main: sys (5); show ($v0); sys (5); show ($v0)',
      {},
      { input: ' 12abc\nxyz\n' },
    );
    expect([shown(report), report.warnings]).toEqual([
      [12, 0],
      [expect.stringContaining('"12abc" is not a 32-bit integer')],
    ]);
  });

  it('keeps standard error apart', () => {
    const source =
      "main: li $t0, 'x'; sb $t0, 0($gp); li $a0, 2; move $a1, $gp; li $a2, 1; sys (SYS_WRITE)";
    expect(runSource(source).processes[0]).toMatchObject({ output: '', errorOutput: 'x' });
  });

  it('stops at the limit on output', () => {
    const report = runSource("main: li $a0, 'x'; sys (11); b main", { 'limits.output': 10 });
    expect([report.processes[0].output, report.limit, report.exitCode]).toEqual([
      'x'.repeat(10),
      'output',
      124,
    ]);
  });
});

describe('time and chance', () => {
  it('sleeps in simulated time', () => {
    const report = runSource('main: li $a0, 1500; sys (SYS_SLEEP); sys (SYS_TIME); show ($a0)', {
      pinText: true,
    });
    expect([shown(report), report.cycles.idle, report.disk.waitCycles]).toEqual([[1500], 1.5e9, 0]);
  });

  it('gives the high word of a counter', () => {
    const source =
      'main: li $a0, 9000; sys (SYS_SLEEP); li $a0, 0; sys (SYS_COUNTER); show ($v1); li $a0, 99; sys (SYS_COUNTER); show ($v0)';
    expect(shown(runSource(source))).toEqual([Math.floor(9e9 / 2 ** 32), -1]);
  });

  it("draws what Java's Random draws, as MARS does", () => {
    // From new Random(42): nextInt(), nextInt(10), nextInt(16).
    const range = (bound) => `sys3 (42, 0, ${bound}, 0); show ($a0)`;
    expect(printed(`sys3 (40, 0, 42, 0); sys (41); show ($a0); ${range(10)}; ${range(16)}`)).toBe(
      '-1170105035 3 10 ',
    );
  });

  it('follows the seed setting until it is seeded', () => {
    const draw = (seed) => shown(runSource('main: sys (41); show ($a0)', { seed }));
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)).not.toEqual(draw(2));
  });
});

it('accounts for each phase, and the phases add up', () => {
  const report = run(example('matrix.s', { ROWS: 8, COLUMNS: 4 }), {
    settings: { frames: 4, pinText: true },
  });
  // By rows, each of 8 pages faults once; by columns, at each of 32 steps. The second name is read
  // before its phase starts.
  expect(report.phases.map(({ name, faults }) => [name, faults.major])).toEqual([
    ['(start)', 1],
    ['by rows', 8 + 1],
    ['by columns', 32],
  ]);
  expect(report.phases.reduce((sum, { cycles }) => sum + cycles, 0)).toBe(report.cycles.total);
});

describe('memory calls', () => {
  it('sbrk hands out whole words from 0x10040000, and can give them back', () => {
    const sbrk = (size) => `li $a0, ${size}; sys (9); show ($v0)`;
    expect(shown(runSource(`main: ${[1, 0, -4, -4, 0x7fffffff].map(sbrk).join('; ')}`))).toEqual([
      0x10040000, 0x10040004, 0x10040004, -1, -1,
    ]);
  });

  it('starts the heap on the page after large static data', () => {
    expect(
      shown(runSource('.data; .space 0x30001; .text; main: li $a0, 0; sys (9); show ($v0)')),
    ).toEqual([0x10041000]);
  });

  it.each([
    'sys3 (SYS_MMAP, 0, 3, -1)',
    'sys3 (SYS_MMAP, 0x7fffffff, 3, -1)',
    'sys3 (SYS_MMAP, 4096, 8, -1)',
    'sys3 (SYS_MMAP, 4096, 3, 7)',
    'sys3 (SYS_MUNMAP, 0x00400000, 4096, 0)',
    'sys3 (SYS_MUNMAP, 0x40000004, 4096, 0)',
    'sys3 (SYS_MPROTECT, 0x00400000, 4096, 3)',
    'sys3 (SYS_MPROTECT, 0x1003f000, 8192, 1)',
    'sys3 (SYS_MSYNC, 0x40000000, 4096, 0)',
    'sys3 (SYS_MADVISE, 0x10000000, 4096, 9)',
    'sys3 (SYS_MLOCK, 0x10000000, 15 * 4096, 0)',
  ])('%s fails with -1', (call) => {
    expect(shown(runSource(`main: ${call}; show ($v0)`, { frames: 16 }))).toEqual([-1]);
  });

  it('munmap still works at the limit on regions', () => {
    const source =
      'main: sys3 (SYS_MMAP, 1, 3, -1); bgez $v0, main; sys3 (SYS_MUNMAP, 0x40000000, 0x30000000, 0); show ($v0)';
    expect(shown(runSource(source))).toEqual([0]);
  });

  it('munmap leaves a hole, which the next mmap fills with zeros', () => {
    const source = `main: sys3 (SYS_MMAP, 12288, 3, -1); move $s0, $v0; sw $s0, 4096($s0); sw $s0, 8192($s0)
      sys3 (SYS_MUNMAP, 0x40001000, 4096, 0); sys3 (SYS_MMAP, 1, 3, -1); show ($v0)
      lw $t0, 4096($s0); show ($t0); lw $t0, 8192($s0); show ($t0)
      sys3 (SYS_MUNMAP, 0x40000000, 12288, 0); lw $t0, 8192($s0)`;
    const report = runSource(source);
    expect([shown(report), report.exitCode]).toEqual([[0x40001000, 0, 0x40000000], 139]);
  });

  it.each(MODES)('mlock, madvise and mprotect do what the example says on %s', (mmu) => {
    const report = run(example('advice.s'), {
      settings: { mmu, frames: 8, pinText: true, 'tlb.replacement': 'fifo' },
      check: true,
    });
    expect(shown(report)).toEqual([0, 15, 15, 0, 3]);
    expect(report.processes[0].kill.cause).toMatch(/store to 0x40000000, which is read-only/);
  });

  it.each([
    ['ADVICE_NORMAL', 3, 4],
    ['ADVICE_RANDOM', 3, 16],
    ['ADVICE_SEQUENTIAL', 0, 1],
  ])('%s with read-ahead %d reads 16 pages in %d requests', (advice, readAhead, reads) => {
    const source = `.data; .word 1 : 16384
      .text; main: sys3 (SYS_MADVISE, 0x10010000, 65536, ${advice}); 1: lw $t0, 0($a0); addiu $a0, $a0, 4096; bne $a0, 0x10020000, 1b`;
    const { disk, paging } = runSource(source, { pinText: true, paging: { readAhead } });
    expect([disk.reads, disk.pagesRead, paging.prefetchUseful]).toEqual([reads, 16, 16 - reads]);
    expect(disk.busyCycles).toBe(reads * 10e6 + 16 * 40e3);
  });

  it('preloads the first code pages in one request, and the stack', () => {
    const { disk, faults, paging } = runSource('main: .word 0 : 2500; sw $ra, 0($sp)', {
      'paging.preload': 4,
    });
    expect([
      disk.reads,
      faults.major,
      faults.zeroFill,
      paging.prefetched,
      paging.prefetchUseful,
    ]).toEqual([1, 1, 0, 4, 4]);
  });
});

describe('files', () => {
  const DATA = '.data; name: .asciiz "f"; text: .asciiz "new"; .text; main:';
  const open = (flags) => `la $a0, name; li $a1, ${flags}; sys (SYS_OPEN)`;
  const write = (descriptor) => `li $a0, ${descriptor}; la $a1, text; li $a2, 3; sys (SYS_WRITE)`;

  function withFile(source, settings = {}) {
    const files = memoryFiles({ f: 'old contents' });
    const report = runSource(`${DATA} ${source}`, settings, { files });
    return { report, output: report.processes[0].output, file: files.contents.get('f').toString() };
  }

  it.each([
    [1, 'new'],
    [9, 'old contentsnew'],
    [2, 'new contents'],
    [0x241, 'new'],
    [0x441, 'old contentsnew'],
    [0, 'old contents'],
  ])('open with flags %d, then write, leaves %j', (flags, expected) =>
    expect(withFile(`${open(flags)}; ${write(3)}`).file).toBe(expected),
  );

  it('reads to the end, then gives 0', () => {
    const read = 'li $a0, 3; move $a1, $gp; li $a2, 9; sys (SYS_READ); show ($v0)';
    expect(withFile(`${open(0)}; ${read}; ${read}; ${read}; move $a0, $gp; sys (4)`).output).toBe(
      '9 3 0 nts conte',
    );
  });

  it('gives a parent and a child different bytes from a shared descriptor', () => {
    const { report } = withFile(
      `${open(0)}; sys (SYS_FORK); li $a0, 3; move $a1, $gp; li $a2, 1; sys (SYS_READ); move $a0, $gp; sys (4)`,
    );
    expect(report.processes.map(({ output }) => output)).toEqual(['o', 'l']);
  });

  it('lets a mapping see write, and read see the mapping', () => {
    const source = `${open(2)}; sys3 (SYS_MMAP, 4096, 7, 3); move $s0, $v0; lb $t0, 0($s0); ${write(3)}
      li $t0, '-'; sb $t0, 3($s0); move $a0, $s0; sys (4)
      li $a0, 3; move $a1, $gp; li $a2, 3; sys (SYS_READ); move $a0, $gp; sys (4)`;
    expect(withFile(source)).toMatchObject({ output: 'new-contents-co', file: 'new-contents' });
  });

  it("keeps a private mapping's stores from the file", () => {
    const { output, file, report } = withFile(
      `${open(0)}; sys3 (SYS_MMAP, 4096, 3, 3); li $t0, 'O'; sb $t0, 0($v0); move $a0, $v0; sys (4)`,
    );
    expect([output, file, report.faults.copyOnWrite]).toEqual(['Old contents', 'old contents', 1]);
  });

  it('refuses to write through a descriptor that only reads', () => {
    const source = `${open(0)}; sys3 (SYS_MMAP, 4096, 7, 3); show ($v0); sys3 (SYS_MMAP, 4096, 5, 3); sys3 (SYS_MPROTECT, 0x40000000, 1, 3); show ($v0)`;
    expect(withFile(source).output).toBe('-1 -1 ');
  });

  it('leaves the host file alone until close or msync', () => {
    const stopped = { 'limits.instructions': 200 };
    expect(withFile(`${open(1)}; ${write(3)}; 1: b 1b`, stopped).file).toBe('old contents');
    expect(withFile(`${open(1)}; ${write(3)}; sys (SYS_CLOSE); 1: b 1b`, stopped).file).toBe('new');
    const mapped = `${open(2)}; sys3 (SYS_MMAP, 4096, 7, 3); li $t0, 'O'; sb $t0, 0($v0); sys3 (SYS_MSYNC, 0x40000000, 1, 0); sb $t0, 1($a0); 1: b 1b`;
    expect(withFile(mapped, stopped).file).toBe('Old contents');
  });

  it('opens nothing without a folder, and says why', () => {
    const report = runSource(`${DATA} ${open(0)}; show ($v0)`);
    expect([shown(report), report.warnings]).toEqual([[-1], [expect.stringContaining('--files')]]);
  });

  it('passes a file larger than memory through the page cache', () => {
    const files = memoryFiles();
    const report = run(example('mapped-file.s', { PAGES: 8 }), {
      settings: { frames: 2 },
      files,
      check: true,
    });
    expect(shown(report)).toEqual([8192, 8192]);
    expect(files.contents.get('numbers.bin')).toEqual(
      Buffer.from(new Int32Array(8192).fill(1).buffer),
    );
  });
});
