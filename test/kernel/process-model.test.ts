/** Random families of processes, against a model in which memory is plain arrays. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { build, example, memoryFiles, SCALE, shown } from '../guest.js';
import { pagers } from './random-settings.js';

const PAGES = 4;
const MOST_PROCESSES = 12;
/** In a shared area each process has a word of its own, so the order of events cannot matter. */
const PRIVATE_WORD = 15;
const AREAS = [
  { base: '$s0', first: 9 },
  { base: '$s1', first: 0 },
  { base: '$s2', first: 0, anonymous: true },
  { base: '$s3', first: 0x01010101, privateFile: true },
  { base: '$s4', first: 0, shared: true },
  { base: '$s5', first: 0x01010101, shared: true },
];

const place = { area: fc.nat(AREAS.length - 1), page: fc.nat(PAGES - 1) };
const simple = fc.oneof(
  { weight: 8, arbitrary: fc.record({ op: fc.constant('store'), ...place, value: fc.integer() }) },
  { weight: 8, arbitrary: fc.record({ op: fc.constant('load'), ...place }) },
  {
    weight: 5,
    arbitrary: fc.record({
      op: fc.constantFrom(
        'yield',
        'sleep',
        'wait',
        'remap',
        'dontneed',
        'willneed',
        'protect',
        'lock',
        'msync',
        'read',
      ),
      ...place,
    }),
  },
);

function bodies(depth) {
  const fork = () => ({
    weight: 1,
    arbitrary: fc.record({
      op: fc.constant('fork'),
      body: bodies(depth - 1),
      crashes: fc.boolean(),
    }),
  });
  return fc.array(depth > 0 ? fc.oneof({ weight: 7, arbitrary: simple }, fork()) : simple, {
    minLength: 6,
    maxLength: 30,
  });
}

/** Writes each process's code, and works out what it must print. */
function plan(rootBody, pageSize) {
  const expected = [];
  const shared = new Map();
  const code = [];

  function compile(body, inherited, crashes) {
    const id = expected.push([]) - 1;
    const own = new Map(inherited);
    const children = [];
    const lines = [`p${id}: li $t0, ${id}; show ($t0)`];
    const address = (area, page, word) => `${page * pageSize + word * 4}(${AREAS[area].base})`;
    const onPage = (area, page, call, flags) =>
      `la $a0, ${address(area, page, 0)}; li $a1, 1; li $a2, ${flags}; sys (${call})`;
    const load = (area, page, word) => {
      lines.push(`lw $t0, ${address(area, page, word)}; show ($t0)`);
      expected[id].push(
        (AREAS[area].shared ? shared : own).get(`${area} ${page} ${word}`) ?? AREAS[area].first,
      );
    };
    for (const { op, area, page, value, ...child } of body) {
      const word = AREAS[area]?.shared ? id : PRIVATE_WORD;
      if (op === 'store') {
        lines.push(`li $t0, ${value}; sw $t0, ${address(area, page, word)}`);
        (AREAS[area].shared ? shared : own).set(`${area} ${page} ${word}`, value);
      } else if (op === 'load') load(area, page, word);
      else if (op === 'yield') lines.push('sys (SYS_YIELD)');
      else if (op === 'sleep') lines.push('li $a0, 3; sys (SYS_SLEEP)');
      else if (op === 'willneed')
        lines.push(
          `move $a0, ${AREAS[area].base}; li $a1, ${PAGES * pageSize}; li $a2, ADVICE_WILLNEED; sys (SYS_MADVISE)`,
        );
      else if (op === 'msync') lines.push(onPage(area, page, 'SYS_MSYNC', 0));
      else if (op === 'protect')
        lines.push(
          onPage(area, page, 'SYS_MPROTECT', page & 1),
          onPage(area, page, 'SYS_MPROTECT', 3),
        );
      else if (op === 'lock') {
        lines.push(onPage(area, page, 'SYS_MLOCK', 0));
        load(area, PAGES - 1 - page, word);
        lines.push(onPage(area, page, 'SYS_MUNLOCK', 0));
      } else if (op === 'dontneed') {
        lines.push(onPage(area, page, 'SYS_MADVISE', 'ADVICE_DONTNEED'));
        own.delete(`${area} ${page} ${PRIVATE_WORD}`);
      } else if (op === 'remap') {
        lines.push(
          `move $a0, $s2; li $a1, ${PAGES * pageSize}; sys (SYS_MUNMAP); sys3 (SYS_MMAP, ${PAGES * pageSize}, 3, -1); move $s2, $v0`,
        );
        for (let each = 0; each < PAGES; each++) own.delete(`2 ${each} ${PRIVATE_WORD}`);
      } else if (op === 'read') {
        // read must see this process's store through the shared mapping.
        lines.push(
          'la $a0, name; li $a1, 0; sys (SYS_OPEN); move $a0, $v0; subu $a1, $sp, 128; li $a2, 64; sys (SYS_READ); sys (SYS_CLOSE)',
        );
        lines.push(`lw $t0, ${id * 4}($a1); show ($t0)`);
        expected[id].push(shared.get(`5 0 ${id}`) ?? AREAS[5].first);
      } else if (op === 'wait') {
        lines.push('1: sys (SYS_WAIT); bgez $v0, 1b');
        for (const ended of children) load(4 + (area & 1), page, ended);
      } else if (expected.length < MOST_PROCESSES) {
        const childId = compile(child.body, own, child.crashes);
        children.push(childId);
        lines.push(`sys (SYS_FORK); beqz $v0, p${childId}`);
      }
    }
    code.push(...lines, crashes ? 'sw $zero, 0($zero)' : 'sys (SYS_EXIT)');
    return id;
  }

  compile(rootBody, new Map(), false);
  const size = PAGES * pageSize;
  const source = `.data; .align 16; known: .word 9 : ${size / 4}; name: .asciiz "f"
    .text
    main: la $s0, known; li $a0, ${size}; sys (SYS_SBRK); move $s1, $v0
      sys3 (SYS_MMAP, ${size}, 3, -1); move $s2, $v0; sys3 (SYS_MMAP, ${size}, 7, -1); move $s4, $v0
      la $a0, name; li $a1, OPEN_READ_WRITE; sys (SYS_OPEN)
      sys3 (SYS_MMAP, ${size}, 3, 3); move $s3, $v0; sys3 (SYS_MMAP, ${size}, 7, 3); move $s5, $v0
      b p0
    ${code.join('\n')}`;
  const file = Buffer.alloc(size, 1);
  for (const [key, value] of shared) {
    const [area, page, word] = key.split(' ').map(Number);
    if (area === 5) file.writeInt32LE(value, page * pageSize + word * 4);
  }
  return { source, expected, file };
}

it(
  'every process reads back what the model says, and nothing leaks',
  () => {
    let forks = 0;
    const property = fc.property(bodies(2), pagers, (body, settings) => {
      const { source, expected, file } = plan(body, settings.pageSize);
      const files = memoryFiles({ f: Buffer.alloc(file.length, 1) });
      // `check` also audits frames, swap slots and page tables at the end.
      const report = run(build(source), { settings, files, check: true });
      for (const { kill } of report.processes)
        if (kill) expect(kill.cause).toMatch(/^null pointer/);
      const printed = report.processes
        .map((_, index) => shown(report, index))
        .sort((a, b) => a[0] - b[0]);
      expect(printed).toEqual(expected.map((values, id) => [id, ...values]));
      expect(files.contents.get('f').equals(file)).toBe(true);
      forks += expected.length - 1;
    });
    fc.assert(property, { seed: 2, numRuns: 40 * SCALE, endOnFailure: true });
    expect(forks).toBeGreaterThan(100);
  },
  180_000 * SCALE,
);

it(
  'with too little swap, processes are killed, and the run still ends with nothing leaked',
  () => {
    let kills = 0;
    const property = fc.property(
      bodies(2),
      pagers,
      fc.nat(6),
      fc.boolean(),
      (body, settings, slots, unreadable) => {
        const { source, expected, file } = plan(body, settings.pageSize);
        const scarce = {
          ...settings,
          'swap.size': slots * settings.pageSize,
          'disk.readRetries': unreadable ? 0 : 100,
        };
        const report = run(build(source), {
          settings: scarce,
          files: memoryFiles({ f: Buffer.alloc(file.length, 1) }),
          check: true,
        });
        for (const { exitCode } of report.processes) expect([0, 135, 137, 139]).toContain(exitCode);
        // With no other process to depend on, what it printed before any kill is still right.
        const printed = shown(report).slice(1);
        if (expected.length === 1) expect(printed).toEqual(expected[0].slice(0, printed.length));
        kills += report.scheduler.outOfMemoryKills;
      },
    );
    fc.assert(property, { seed: 3, numRuns: 40 * SCALE, endOnFailure: true });
    expect(kills).toBeGreaterThan(10);
  },
  180_000 * SCALE,
);

it(
  'a crowd of processes in very few frames always finishes',
  () => {
    const image = example('worker.s', { PAGES: 3, ROUNDS: 2, PASSES: 2, WORK: 2 });
    const property = fc.property(
      pagers,
      fc.integer({ min: 2, max: 20 }),
      fc.boolean(),
      (settings, copies, fewest) => {
        const tight = fewest ? { frames: settings.pinText ? 1 : 2, 'daemon.enabled': false } : {};
        const report = run(image, { settings: { ...settings, ...tight }, copies, check: true });
        expect(report.processes.map(({ output }) => output)).toEqual(Array(copies).fill('4\n'));
      },
    );
    fc.assert(property, { seed: 8, numRuns: 30 * SCALE, endOnFailure: true });
  },
  180_000 * SCALE,
);
