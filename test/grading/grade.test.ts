import Ajv from 'ajv';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { ROOT, workspace } from '../cli/installed.js';

const READ = 'main: li $v0, 5\nsyscall\n';
const PRINT = 'li $v0, 1\nsyscall\njr $ra\n';
const DOUBLE = `${READ}addu $a0, $v0, $v0\n${PRINT}`;
const CASES = `[[case]]
name = "two"
input = "2\\n"
output = "4"

[[case]]
name = "five"
points = 3
input = "5\\n"
output = "10"
`;

/** Each submission's verdict, score and first failure. */
const outcomes = ({ submissions }) =>
  submissions.map(({ name, verdict, score, cases }) => [
    name,
    verdict,
    score,
    cases.flatMap(({ failures }) => failures)[0],
  ]);

/** Grades `rows` of [name, verdict, score, failure] together, and expects just that of each. */
function expectOutcomes({ json }, flags, rows) {
  const grades = json(`grade ${rows.map(([name]) => name).join(' ')} --expect e.toml ${flags}`);
  expect(outcomes(grades)).toEqual(
    rows.map(([name, verdict, score, failure]) => [
      ...[name, verdict, score],
      failure && expect.stringContaining(failure),
    ]),
  );
  return grades;
}

it('gives each submission its own verdict, in order, whatever came before it in its worker', () => {
  const space = workspace({
    'e.toml': CASES,
    'good.s': DOUBLE,
    'square.s': `${READ}mul $a0, $v0, $v0\n${PRINT}`,
    'loop.s': 'main: b main',
    'flood.s': '.data\ns: .byte 65:60000\n.text\nmain: la $a0, s\nli $v0, 4\nsyscall\nb main',
    'null.s': 'main: lw $t0, 0($zero)',
    'hog.s': 'main: li $a0, 4096\nli $v0, 9\nsyscall\nsw $v0, ($v0)\nb main',
    'typo.s': 'main: add $t0, $t1, $t10',
    'empty/notes.txt': '',
    'zipped/hw1/answer.s': '.include "double.s"',
    'zipped/hw1/double.s': DOUBLE,
    'zipped/__MACOSX/answer.s': '\0',
  });
  const grades = expectOutcomes(space, '--workers 1 --max-instructions 1M --set swap.size=2MiB', [
    ['square.s', 'wrong', 1, 'line 1 of the output is "25"; it should be "10"'],
    ['loop.s', 'limit', 0, 'the limit of 1,000,000 instructions'],
    ['flood.s', 'limit', 0, 'the limit of 1 MiB of output'],
    ['null.s', 'killed', 0, 'null.s:1: process 1 killed'],
    ['hog.s', 'killed', 0, 'out of memory'],
    ['typo.s', 'invalid', 0, 'typo.s:1:21: unknown register $t10'],
    ['absent.s', 'invalid', 0, 'no such file'],
    ['empty', 'invalid', 0, 'holds no assembly or C source'],
    ['zipped', 'passed', 4],
    ['good.s', 'passed', 4],
  ]);
  const schema = JSON.parse(fs.readFileSync(join(ROOT, 'schemas/grades.schema.json'), 'utf8'));
  expect(new Ajv().validate(schema, grades)).toBe(true);
});

it('prints feedback and a table, writes every file, and exits 0 though a submission fails', () => {
  const { pagewalk, read } = workspace({ 'e.toml': CASES, 'a.s': `${READ}li $a0, 4\n${PRINT}` });
  const line = 'grade a.s --expect e.toml --csv g.csv --json g.json --gradescope r.json';
  expect(pagewalk(line)).toMatchObject({
    status: 0,
    stdout: `a.s
  five:
    line 1 of the output is "4"; it should be "10"

submission  score   cases  verdict
a.s           1/4  1 of 2  wrong
`,
  });
  expect(read('g.csv')).toContain('\na.s,false,1,4,wrong,1,0,');
  expect(JSON.parse(read('r.json')).tests.map(({ score }) => score)).toEqual([1, 0]);
  expect(JSON.parse(read('g.json'))).toMatchObject({ version: 1, submissions: [{ score: 1 }] });
  expect(pagewalk('run a.s --expect e.toml --quiet')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/PASS: two: .*\n+FAIL: five: .*\nscore: 1 of 4\n$/),
  });
});

it('warns of an expectation file that anything would pass', () =>
  expect(workspace({ 'e.toml': '' }).pagewalk('grade hello.s --expect e.toml').stderr).toContain(
    'e.toml: "case 1" names no output and no figure',
  ));

it('finds the same figures as run does, in memory that other runs have used', () => {
  const { json, write } = workspace();
  const flags = '--frames 6 --copies 2';
  const { cycles, slowdown, slowdownBasis } = json(`run hot-cold.s ${flags}`);
  expect(slowdownBasis).toBe('second run');
  const exactly = { 'cycles.total': cycles.total };
  const cases = [{ settings: { frames: 40, mmu: 'mips' } }, { exactly }, { exactly: { slowdown } }];
  write('e.json', JSON.stringify({ settings: { frames: 6 }, case: cases }));
  expect(outcomes(json('grade hot-cold.s --copies 2 --expect e.json'))).toEqual([
    ['hot-cold.s', 'passed', 3, undefined],
  ]);
});

describe('what a submission can reach', () => {
  it('includes its own files and those of -I, but no expectations and nothing of the others', () => {
    const space = workspace({
      'e.toml': CASES,
      'class/ann/a.s': '.include "shared.s"',
      'class/bob/a.s': '.include "../ann/b.inc"',
      'class/ann/b.inc': DOUBLE,
      'class/cy.s': '.include "../e.toml"',
      'class/di.s': '.include "solution.s"',
      'class/ed/readme': '',
      'class/solution.s': DOUBLE,
      'shared.s': DOUBLE,
    });
    fs.symlinkSync('../ann/a.s', space.path('class/ed/a.s'));
    expectOutcomes(space, '-I .', [
      ['class/ann', 'passed', 4],
      ['class/bob', 'invalid', 0, 'cannot include ../ann/b.inc'],
      ['class/cy.s', 'invalid', 0, 'cannot include ../e.toml'],
      ['class/ed', 'invalid', 0, 'leads out of the submission'],
    ]);
    expectOutcomes(space, '', [['class/di.s', 'invalid', 0, 'cannot include solution.s']]);
  });

  it('finds --files as they first were in every case, without the expectations', () => {
    const open = (flags) => `la $a0, name\nli $a1, ${flags}\nli $v0, 13\nsyscall\nmove $a0, $v0\n`;
    const transfer = (call, from) => `la $a1, ${from}\nli $a2, 3\nli $v0, ${call}\nsyscall\n`;
    const printThenSpoil = (name) => `.data\nname: .asciiz "${name}"\ngot: .space 4\n.text
      main: ${open(0)}${transfer(14, 'got')}la $a0, got\nli $v0, 4\nsyscall
      ${open(1)}${transfer(15, 'name')}li $v0, 16\nsyscall\njr $ra`;
    const space = workspace({
      'e.toml': 'output = "old"\n[[case]]\n[[case]]',
      'data.txt': 'old',
      'a.s': printThenSpoil('data.txt'),
      'b.s': printThenSpoil('data.txt'),
      'c.s': printThenSpoil('e.toml'),
    });
    expectOutcomes(space, '--files . --workers 1', [
      ['a.s', 'passed', 2],
      ['b.s', 'passed', 2],
      ['c.s', 'wrong', 0, 'line 1 of the output is ""'],
    ]);
    expect(space.read('data.txt')).toBe('old');
  });
});

it('judges handlers by their own figures, and survives one that loops', () => {
  const space = workspace({
    'e.toml': 'submission = "handler"\nprogram = "belady.s"\natLeast.tlb.handlerInstructions = 9',
    'loops.s': '.ktext 0x80000000\nmiss: b miss',
    'good.s': fs.readFileSync(join(ROOT, 'handlers/full.s')),
  });
  expectOutcomes(space, '', [
    ['loops.s', 'crashed', 0, 'loops.s:2: '],
    ['hello.s', 'invalid', 0, 'hello.s'],
    ['good.s', 'passed', 1],
  ]);
});

describe('policies', () => {
  const EXPECT = 'submission = "policy"\nprogram = "belady.s"\nsettings = { frames = 3 }';
  const policy = (body) => `export default { name: 'p', create: (frames) => ({ victim() {
    ${body}
    for (let frame = 0; ; frame++) if (frames.evictable(frame)) return frame;
  } }) };`;

  it('survives those that throw, end their process or eat memory', () => {
    const space = workspace({
      'e.toml': EXPECT,
      'throws.js': policy('throw new Error("oops");'),
      'dies.js': policy('process.kill(process.pid, "SIGKILL");'),
      'eats.js': policy('for (const kept = []; ; ) kept.push(Buffer.alloc(2 ** 24, 1));'),
      'broken.ts': 'export default {',
      'good.js': policy('console.log("chatter");'),
    });
    expectOutcomes(space, '--max-memory 400MiB', [
      ['throws.js', 'crashed', 0, 'oops'],
      ['dies.js', 'crashed', 0, 'SIGKILL'],
      ['eats.js', 'limit', 0, "400 MiB of the host's memory"],
      ['broken.ts', 'invalid', 0, 'cannot load broken.ts'],
      ['good.js', 'passed', 1],
    ]);
  });

  it('stops one that loops', () => {
    const space = workspace({ 'e.toml': EXPECT, 'loops.js': policy('for (;;);') });
    expectOutcomes(space, '--timeout 100ms', [['loops.js', 'limit', 0, '--timeout']]);
  });

  it('keeps the grades that are whole at Ctrl-C', async () => {
    const { start, read, path } = workspace({
      'e.toml': EXPECT,
      'good.js': policy(''),
      'loops.js': policy('process.getBuiltinModule("fs").writeFileSync("begun", ""); for (;;);'),
    });
    const child = start('grade good.js loops.js --expect e.toml --workers 1 --timeout 1h --json g');
    await vi.waitUntil(() => fs.existsSync(path('begun')), { timeout: 120_000 });
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([130, null]);
    expect(outcomes(JSON.parse(read('g')))).toEqual([['good.js', 'passed', 1, undefined]]);
  });
});

it.each([
  ['atMost.faults.majr = 1', '', 64, 'did you mean faults.major?'],
  ['[[case]]\nsettings.frams = 1', '', 64, 'e.toml: case 1: '],
  ['settings.policy = "./policy.ts"', '', 64, 'policy'],
  ['submission = "handler"\nprogram = "sort.s"', '--mmu emulated', 64, 'runs on the mips MMU'],
  ['program = "absent.s"', '', 66, 'cannot read absent.s'],
  ['program = "driver.s"', '', 65, 'driver.s:2:4: unknown register $t10'],
  ['', '--files absent', 66, 'absent'],
  ['', '--csv hello.s', 64, 'hello.s is also an input'],
  ['', 'sort.s --gradescope r.json', 64, '--gradescope describes one submission'],
])("the instructor's mistake in %j %s costs no student a point", (text, flags, status, message) => {
  const { pagewalk } = workspace({ 'e.toml': text, 'driver.s': 'main: jal answer\njr $t10' });
  expect(pagewalk(`grade --expect e.toml hello.s ${flags}`)).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
