import { afterEach, expect, it, vi } from 'vitest';
import { workspace } from '../cli/installed.js';

afterEach(() => vi.unstubAllEnvs());

const DRIVER = `#include <stdio.h>
#include <stdlib.h>
int twice(int);
int main(int argc, char **argv) { printf("%d\\n", twice(atoi(argv[1]))); }`;
const TWICE = 'int twice(int n) { return 2 * n; }\n';
const FILES = {
  'e.toml': `# secret
program = "driver.c"
case = [{ args = [2], output = "4" }, { args = ["5"], output = "10" }]`,
  'driver.c': DRIVER,
};

const firstFailures = ({ submissions }) =>
  submissions.map(({ verdict, score, cases }) => [
    verdict,
    score,
    cases.at(-1).failures.join('\n'),
  ]);

it('links each C submission with the driver, and shows nothing of a file that is not its own', () => {
  const { json } = workspace({
    ...FILES,
    'ann/a.c': '#include <stdio.h>\n#include "a.h"',
    'ann/a.h': TWICE,
    'bob.c': 'int twice(int n) { return n * n; }',
    'cy.c': '#include <stdio.h>\nint twice(int n) { return m; }',
    'di.c': '#include "e.toml"',
    'ed.c': '#include "ann/a.h"',
    'flo.c': 'int twice(int n) {\n  return *(int *)0;\n}',
  });
  const grades = json('grade ann bob.c cy.c di.c ed.c flo.c --expect e.toml --timeout 2min');
  expect(firstFailures(grades)).toEqual([
    ['passed', 2, ''],
    ['wrong', 1, 'line 1 of the output is "25"; it should be "10"'],
    [
      'invalid',
      0,
      expect.stringMatching(/^cy.c: In function.*\ncy.c:2:\d+: error: .m. undeclared/),
    ],
    ['invalid', 0, 'cannot include e.toml: it is not in the submission'],
    ['invalid', 0, 'cannot include ann/a.h: it is not in the submission'],
    ['killed', 0, expect.stringContaining('flo.c:2: process 1 killed')],
  ]);
});

it('stops at a driver that does not compile', () => {
  const { pagewalk } = workspace({ ...FILES, 'driver.c': `${DRIVER}}`, 'a.c': TWICE });
  expect(pagewalk('grade a.c --expect e.toml')).toMatchObject({ status: 65, stdout: '' });
});

it('stops without a compiler, unless the class mostly writes assembly', () => {
  vi.stubEnv('PAGEWALK_CC', './absent');
  const { pagewalk } = workspace({ 'e.toml': 'atLeast.instructions = 1', 'a.c': TWICE });
  expect(pagewalk('grade a.c --expect e.toml')).toMatchObject({ status: 66, stdout: '' });
  expect(pagewalk('grade a.c hello.s belady.s --expect e.toml')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 of 3 submissions passed'),
    stderr: expect.stringContaining('1 of 3 submissions will fail, being C'),
  });
});

it('leaves the expectations out of a listing of --files', () => {
  const { json } = workspace({
    'data/e.toml': 'output = "words"',
    'data/words': '',
    'a.c': `#include <dirent.h>
      #include <stdio.h>
      int main(void) {
        DIR *here = opendir(".");
        for (struct dirent *each; (each = readdir(here));)
          if (each->d_name[0] != '.') puts(each->d_name);
      }`,
  });
  const grades = json('grade a.c --expect data/e.toml --files data --timeout 2min');
  expect(firstFailures(grades)).toEqual([['passed', 1, '']]);
});
