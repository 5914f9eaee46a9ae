import { describe, expect, it } from 'vitest';
import { PagewalkError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';
import { terminal, THREE_PAGES } from './helpers.js';

const start = (settings = {}) => terminal(THREE_PAGES, { settings: { frames: 3, ...settings } });

describe('moving', () => {
  it.each(['b 12', 'b test.s:12', 'break again', 'b *0x400018', 'BREAK  again  # why'])(
    'stops at %s',
    (line) => {
      expect(start().type(line, 'c')).toContain('test.s:12  again:  lw');
    },
  );

  it('moves a breakpoint on an empty line to the next code', () => {
    expect(start().type('b 16')).toContain('<show>, test.s:17');
  });

  it('stops at main on run', () => {
    expect(start().type('b main', 'run')).toMatch(/^Breakpoint 1 at 0x00400000 <main>/);
  });

  it('repeats on Enter, and steps back', () => {
    const { type } = start();
    // la is two instructions.
    expect(type('s', '', '', '')).toContain('test.s:10 ');
    expect(type('reverse-step')).toContain('test.s:9 ');
    expect(type('rs 50')).toContain('At the start of the run.');
  });

  it('steps over a call with next, and out of one with finish', () => {
    const { type } = start();
    expect(type('b 13', 'c', 'n')).toContain('test.s:14 ');
    expect(type('rs 2')).toContain('test.s:18 ');
    expect(type('finish')).toContain('test.s:14 ');
  });

  it('shows a watched word change', () => {
    expect(start().type('watch b', 'c')).toContain(
      'Old value 0 (0x00000000)\nNew value 14 (0x0000000e)',
    );
  });

  it('shows why a process died, and can go back from there', () => {
    const { type } = terminal('main: li $t0, 4\n lw $t1, 0($t0)');
    expect(type('c')).toMatch(/test.s:2: process 1 killed.*status 139/s);
    expect(() => type('s')).toThrow('the run has ended');
    expect(type('rs', 'p $t0')).toBe('4 (0x00000004)\n');
  });

  it('looks at another process until the next move', () => {
    const { type } = terminal('main: li $v0, 100\n syscall\n nop\n nop');
    expect(type('s 2', 'p/d $v0')).toBe('2\n');
    expect(type('process 2', 'p/d $v0')).toBe('0\n');
    expect(type('s', 'p/d $v0')).toBe('2\n');
  });
});

describe('looking', () => {
  it('follows a fault through its steps', () => {
    const { type } = start();
    // The fourth fault finds code, a and b in the three frames, all used. The hand goes right round.
    type('fault 4');
    expect(type('info fault')).toMatch(/store at 0x10012000.*=> +Trap to the kernel/s);
    expect(type('k 2', 'info fault')).toMatch(/=> +Choose a victim +frame 0/);
    expect(type('info frames')).toMatch(/1 +active +0x10010 +a +1 +0 +1 +<- hand/);
    expect(type('catch write-back', 'c', 'info disk')).toMatch(/now +write +swap slot 0 +1/);
    expect(type('info swap')).toMatch(/0 +0x10010 +a +1 +being written/);
  });

  it('knows that a fault is over once a system call waits for input', () => {
    const { debug, type } = terminal('main: li $v0, 5\n syscall', { settings: { mmu: 'mips' } });
    expect(debug.forward('breakpoint').next().value).toBe('input');
    expect(type('info fault')).toMatch(/^The last fault: a fetch/);
  });

  it("follows a system call's fault, which has no trap and no retry", () => {
    const { type } = terminal(
      '.data\ns: .asciiz "x"\n.text\nmain: la $a0, s\n li $v0, 4\n syscall\n nop',
    );
    expect(type('fault 2', 'info fault')).toMatch(
      /a system call at 0x10010000.*Trap to the kernel +not needed/s,
    );
    expect(type('s', 'info fault')).toMatch(/\* +Return from the trap +major\n +Retry/);
  });

  it('works out a translation bit by bit', () => {
    // 0x10011abc is 0001000000 0000010001 101010111100, and b is the third page to arrive.
    const said = start().type('s 5', 'translate b + 0xabc');
    expect(said).toContain('0001000000 0000010001 101010111100');
    expect(said).toMatch(/64 +17 +0xabc/);
    expect(said).toContain('0x00002067 (D A US W P)');
    expect(said).toContain('Physical   0x00002abc');
  });

  it('splits an address by the page size', () => {
    expect(start({ pageSize: '1KiB' }).type('t 0x10011abc')).toContain(
      '0001000000 000001000110 1010111100',
    );
  });

  it('reads memory that is not resident, in any format', () => {
    const { type } = start();
    expect(type('x/s text')).toBe('0x10013000 <text>:  "hi\\n"\n');
    expect(type('x/3xb text')).toContain('0x68  0x69  0x0a');
    expect(type('x/2c text')).toContain("'h'  'i'");
    expect(type('x/i main')).toContain('lui $s0, 0x1001');
    expect(type('')).toContain('0x00400004');
    expect(type('s 6', 'info pages')).toMatch(/a .* swap slot 0/);
    expect(type('x/d 0($s0)')).toContain(':  14');
    expect(type('p/d *(b - 2 * 0x800) + -$8')).toBe('0\n');
  });

  it('keeps source text from steering the terminal', () => {
    const { type } = terminal('main: nop # \x1b[2J\x07');
    expect(type('list') + type('where')).not.toMatch(/[^\n -~]/);
  });
});

describe('the prompt', () => {
  it.each([
    ['reverse-s', ['reverse-step']],
    ['info t', ['tlb']],
    ['b ag', ['again']],
    ['catch tl', ['tlb-miss']],
    ['x/4x $s7', ['$s7']],
  ])('completes %s', (line, words) => {
    expect(start().shell.complete(line)[0]).toEqual(words);
  });

  it.each([
    ['stpe', 'did you mean step?'],
    ['rev', 'which command: reverse-step, '],
    ['b agian', 'did you mean again?'],
    ['b 900', 'no code at or after line 900'],
    ['b a', 'use watch'],
    ['x 0', 'outside the address space'],
    ['x/99999999x a', 'from 1 to 10,000'],
    ['p $t10', 'unknown register $t10'],
    ['s -1', 'expected a whole number'],
    ['delete 7', 'no breakpoint 7'],
    [`p ${'('.repeat(2000)}`, 'at most 1,000 characters'],
  ])('explains what is wrong with a command (%#)', (line, message) => {
    expect(() => start().type(line)).toThrow(message);
  });

  it('answers any jumble of its own words with a result or a message', () => {
    const { type, shell } = start();
    const commands = shell.complete('')[0];
    const words = [
      ...shell.complete('info ')[0],
      ...'a main $sp * ( ) - / 0 3 99 0xffffffff : test.s:9 é'.split(' '),
    ];
    const random = new Random(7);
    const pick = (list) => list[random.below(list.length)];
    for (let round = 0; round < 400; round++) {
      const rest = Array.from({ length: random.below(3) }, () => pick(words));
      try {
        expect(type([pick(commands), ...rest].join(' '))).not.toMatch(/undefined|NaN/);
      } catch (thrown) {
        if (!(thrown instanceof PagewalkError)) throw thrown;
      }
    }
  });
});

describe('coprocessors', () => {
  it('shows floating-point registers only to a program that has a use for them', () => {
    expect(start().type('info registers')).not.toContain('fcsr');
    const { type } = terminal('main: li.d $f2, 2.5\nli.s $f5, 0.1\nstop: nop');
    expect(type('b stop', 'c', 'info registers')).toMatch(
      /f2 0x00000000 .*double 2\.5\n.*f3 0x40040000[^]*f5 0x3dcccccd +single 0\.1\n/,
    );
    expect(type('p $f5')).toContain('single 0.1 (0x3dcccccd)');
    expect(type('info float')).toContain('f31 0x00000000');
  });

  it("breaks and steps in a program's own handler", () => {
    const { type } = terminal(
      'main: nop\nbreak\n.kdata\nk: .word 77\n.ktext 0x80000180\nh: mfc0 $k0, EPC\nlw $k1, k\nx: b x',
    );
    expect(type('b h', 'c')).toContain('0x80000180 <h>:  mfc0');
    expect(type('info registers')).toMatch(/Cause 0x00000024 +code 9\n +EPC 0x00400004/);
    expect(type('n', 'n', 'p $k1')).toContain('77');
    expect(type('x/d k')).toContain('77');
    expect(type('disassemble')).toContain('=> 0x8000018c <x>');
  });
});
