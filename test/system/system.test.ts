import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { run, System } from '../../src/index.js';
import { build, example, touching, withoutHost } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';

describe('driving a system', () => {
  it('gives one report, however it is stepped and whoever listens', () => {
    const image = example('worker.s', { PAGES: 3, ROUNDS: 2, PASSES: 2, WORK: 20 });
    const property = fc.property(pagers, fc.integer({ min: 1, max: 9 }), (settings, stride) => {
      const options = { settings, copies: 3, input: '' };
      const system = new System(image, options);
      system.onEvent(() => system.pause());
      system.onReference(() => {});
      for (let steps = 0; system.run(stride) !== 'finished'; steps++)
        if (steps % 16 === 0) system.report();
      expect(withoutHost(system.report())).toEqual(withoutHost(run(image, options)));
    });
    fc.assert(property, { seed: 4, numRuns: 25 });
  });

  it('retires one instruction a step, faults and all', () => {
    const system = new System(build('main: sw $sp, 0($gp); nop'));
    expect([system.step(), system.instructions]).toEqual(['ready', 1]);
    expect(system.report()).toMatchObject({
      faults: { major: 1, zeroFill: 1 },
      processes: [{ status: 'running' }],
    });
  });

  it('asks for input, with the clock stopped', () => {
    const system = new System(build('main: sys (5); show ($v0)'));
    expect(system.run()).toBe('input');
    const { cycles } = system;
    system.provideInput('4');
    expect([system.run(), system.cycles]).toEqual(['input', cycles]);
    system.provideInput('2\n');
    expect([system.run(), system.report().processes[0].output]).toEqual(['finished', '42 ']);
  });

  it('stops at exactly the limit, but lets a last instruction that exits do so', () => {
    const endless = run(build('main: b main'), { settings: { limits: { instructions: 1001 } } });
    expect(endless).toMatchObject({
      instructions: 1001,
      limit: 'instructions',
      exitCode: 124,
      processes: [{ status: 'limit' }],
    });
    for (const source of ['main: li $v0, 10; syscall', 'main: nop; nop', 'main: nop; jr $ra']) {
      expect(
        run(build(source), { settings: { limits: { instructions: 2 } } }).exitCode,
        source,
      ).toBe(0);
    }
  });

  it('stops before the clock loses single cycles', () => {
    expect(run(build('main: li $a0, 0x7fffffff; sys (SYS_SLEEP); b main')).limit).toBe('clock');
  });

  it('credits every instruction, reference and fault to one process', () => {
    const report = run(example('fork.s'), { settings: { frames: 5, mmu: 'mips' } });
    const sum = (read) => report.processes.reduce((total, process) => total + read(process), 0);
    expect([
      sum((p) => p.instructions),
      sum((p) => p.references),
      sum((p) => p.tlbMisses),
      sum((p) => p.faults.major),
    ]).toEqual([report.instructions, report.references, report.tlb.misses, report.faults.major]);
  });
});

describe('a plug-in that goes wrong is named', () => {
  const attempt = (options) => () =>
    run(touching('A B C'), { settings: { frames: 2, pinText: true }, ...options });
  const policy = (victim) => ({
    policy: { name: 'mine', create: (frames) => ({ victim: () => victim(frames) }) },
  });

  it.each([
    [
      policy(() => 7),
      /policy mine chose frame 7, which is not one of its frames in use \(0 to 1\)/,
    ],
    [policy(() => undefined), /policy mine chose frame undefined/],
    [policy(() => 'length'), /policy mine chose frame length/],
    [policy(() => '1'), /policy mine chose frame 1, which is not/],
    [policy(() => null.x), /policy mine threw in victim\(\) at system.test.ts:\d+: Cannot read/],
    [
      policy((frames) => {
        for (;;) frames.used(0);
      }),
      /policy mine looked at frames .* without choosing a victim/,
    ],
    [
      { policy: { name: 'mine', create: () => ({}) } },
      /must return from create\(\) an object with a method victim\(\)/,
    ],
    [{ policy: 42 }, /must have as its default export/],
    [{ tracking: { name: 'mine', create() {} } }, /must say which MMU/],
  ])('case %#', (options, message) => {
    expect(attempt(options)).toThrow(
      expect.objectContaining({ exitCode: 65, message: expect.stringMatching(message) }),
    );
  });

  it('a scheme that never lets an access through', () => {
    const nothing = Object.fromEntries(
      ['map', 'touch', 'unmap', 'isUsed', 'isDirty', 'clearUsed', 'clearDirty'].map((name) => [
        name,
        () => false,
      ]),
    );
    expect(attempt({ tracking: { name: 'mine', mmu: 'emulated', create: () => nothing } })).toThrow(
      /mine never lets the fetch at 0x00400000 succeed/,
    );
  });
});
