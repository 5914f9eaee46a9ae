import { expect, it } from 'vitest';
import { parseAssignment } from '../../src/analysis/grading/assignment.js';
import { withKnownFigures } from '../../src/analysis/grading/expectations.js';
import { caseGrade, submissionGrade } from '../../src/analysis/grading/grades.js';
import { assemble } from '../../src/assembler/assemble.js';
import { judge } from '../../src/report/grade/feedback.js';
import { gradesCsv, gradescopeResults } from '../../src/report/grade/formats.js';
import { run } from '../../src/system/system.js';

const parse = (text, name = 'e.toml') => parseAssignment(name, Buffer.from(text));
const printing = (text) =>
  run(assemble(`.data\ns: .asciiz ${JSON.stringify(text)}\n.text\nla $a0, s\nli $v0, 4\nsyscall`));

const SHARED = `input = "1\\n"
points = 2
define.N = 1
atMost.faults.major = 0
atLeast.instructions = 1

[[case]]
name = "café"
output = """
a
b"""

[[case]]
input = "2\\n"
points = 0.5
define.M = "N + 1"
atMost.faults.major = 9
`;

it('gives each case what the top of the file says, unless it says otherwise', () => {
  const { cases } = parse(SHARED);
  expect(cases).toMatchObject([
    { name: 'café', input: '1\n', points: 2, output: 'a\nb', define: { N: '1' } },
    { name: 'case 2', input: '2\n', points: 0.5, define: { N: '1', M: 'N + 1' } },
  ]);
  const { figures } = withKnownFigures(cases[1], printing(''));
  expect(figures.map(({ bound, value }) => [bound, value])).toEqual([
    ['atMost', 9],
    ['atLeast', 1],
  ]);
});

it.each([
  ['CRLF', Buffer.from(SHARED.replaceAll('\n', '\r\n'))],
  ['a byte-order mark', Buffer.from(`\ufeff${SHARED}`)],
  ['UTF-16', Buffer.from(`\ufeff${SHARED}`, 'utf16le')],
  ['Windows-1252', Buffer.from(SHARED, 'latin1')],
  ['other letter case', Buffer.from(SHARED.replaceAll('[[case]]', '[[Case]]'))],
])('reads the same cases with %s', (_, bytes) => {
  const plain = ({ cases }) => cases.map((each) => ({ ...each, guessed: false }));
  expect(plain(parseAssignment('e.toml', bytes))).toEqual(plain(parse(SHARED)));
});

it.each([
  ['[case]\nname = "a"', 'start each with [[case]]'],
  ['[[case]]\npoint = 1', 'e.toml: case 1: unknown key "point"; did you mean points?'],
  ['[[case]]\n[[case]]\npoints = -1', 'case 2: points must be a number from 0'],
  ['[[case]]\nname = "a"\n[[case]]\nname = "a"', 'an earlier case is also named "a"'],
  ['[[case]]\nsubmission = "policy"', 'it belongs at the top'],
  ['submission = "policy"', 'needs a program to try the policy on'],
  ['submission = "essay"', 'must be one of program, policy, handler'],
  ['output = 42', 'output must be text in quotes'],
  ['version = 2', 'reads expectations of version 1'],
  ['[[case]]\n'.repeat(1001), 'at most 1000 cases'],
])('refuses mistake %# with its place and cause', (text, message) =>
  expect(() => parse(text)).toThrow(message),
);

it.each([
  ['a\nb\nc', 'a\nB\nC', 'line 2 of the output is "B"; it should be "b"'],
  ['a\nb', 'a', 'line 2 of the output is missing; it should be "b"'],
  [`${'x'.repeat(500)}1`, `${'x'.repeat(500)}2`, `is "...${'x'.repeat(20)}2"; it should be`],
])('shows the first difference in output %#', (wanted, printed, message) => {
  const [expected] = parse(wanted, 'e.txt').cases;
  const { verdict, failures } = judge(expected, printing(printed));
  expect([verdict, failures]).toEqual(['wrong', [expect.stringContaining(message)]]);
});

const { cases } = parse(
  '[[case]]\nname = "=a"\npoints = 0.1\n[[case]]\npoints = 0.2\n[[case]]\nvisibility = "hidden"',
);
const grade = (name) =>
  submissionGrade(name, [
    caseGrade(cases[0], 'passed', []),
    caseGrade(cases[1], 'passed', []),
    caseGrade(cases[2], 'wrong', ['it said "<b>"', 'and more']),
  ]);

it('keeps names as text in the CSV', () =>
  expect(gradesCsv([grade('=1+1'), grade('Lee, "Al"\n')], cases).split('\n')).toEqual([
    "name,passed,score,maxScore,verdict,'=a,case 2,case 3,feedback",
    `'=1+1,false,0.3,1.3,wrong,0.1,0.2,0,"case 3: it said ""<b>"""`,
    `"Lee, ""Al"" ",false,0.3,1.3,wrong,0.1,0.2,0,"case 3: it said ""<b>"""`,
    '',
  ]));

// The fields and their values: gradescope-autograders.readthedocs.io/en/latest/specs
it("writes Gradescope's results, as text and never as markup", () => {
  const passed = { status: 'passed', output: '', visibility: 'visible' };
  expect(gradescopeResults(grade('a'), cases)).toEqual({
    score: 0.3,
    test_name_format: 'text',
    test_output_format: 'text',
    tests: [
      { name: '=a', score: 0.1, max_score: 0.1, ...passed },
      { name: 'case 2', score: 0.2, max_score: 0.2, ...passed },
      {
        name: 'case 3',
        score: 0,
        max_score: 1,
        status: 'failed',
        output: 'it said "<b>"\nand more',
        visibility: 'hidden',
      },
    ],
  });
});
