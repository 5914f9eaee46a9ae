import { expect, it } from 'vitest';
import { parseAssignment } from '../../src/analysis/grading/assignment.js';
import { unmetExpectations } from '../../src/analysis/grading/expectations.js';
import { assemble } from '../../src/assembler/assemble.js';
import { parseDocument } from '../../src/system/settings/file.js';
import { run } from '../../src/system/system.js';

/** A tilde stands for a no-break space. */
const noBreak = (text) => text.replaceAll('~', '\u00a0');

it.each([
  ['a.toml', '~a~=~"x~y"~# it\'s~\nb~=~1', { a: 'x~y', b: 1 }],
  ['a.toml', 'a = """\n~x~"y"\nz~""""~\nb~= 1', { a: '~x~"y"\nz~"', b: 1 }],
  ['a.toml', "a = '''\nx~y\\'''\nb =~'~\\'~", { a: 'x~y\\', b: '~\\' }],
  ['a.toml', 'a = "\\"~"~\nb = [~"",~""~]', { a: '"~', b: ['', ''] }],
  ['a.json', '{~"a":~"#~\'",\u202f"b"~:~1~}', { a: "#~'", b: 1 }],
])('no-break spaces are kept only in strings: %s %j', (name, text, expected) => {
  const document = parseDocument(name, Buffer.from(noBreak(text)));
  expect(JSON.stringify(document)).toBe(noBreak(JSON.stringify(expected)));
});

it.each([
  ['a.json', '', 'the file is empty'],
  ['a.toml', '```toml\na = 1\n```', 'take out the ``` lines'],
  ['a.json', '// mine\n{}', 'comments are allowed only in TOML'],
  ['a.json', '{"a": 1,\n}', 'no comma may follow the last item'],
  ['a.toml', 'a = “x”', 'its quotes are curly'],
])('%s with %j is refused with the cause', (name, text, cause) =>
  expect(() => parseDocument(name, Buffer.from(text))).toThrow(cause),
);

it.each([
  ['e.toml', noBreak('exitCode = "0"\noutput = """\ncafé~noir"""'), /^$/],
  ['e.txt', noBreak('cafe\u0301~noir'), /^$/],
  [
    'e.toml',
    Buffer.concat([Buffer.from(noBreak('output = "café~noir" # ')), Buffer.of(0xe9)]),
    /^$/,
  ],
  ['e.txt', Buffer.from(noBreak('café~noir'), 'latin1'), /^$/],
  ['e.txt', 'café noir', /is "café\\u00a0noir"; it should be "café noir"$/],
  ['e.txt', Buffer.from('caf\xa8\xa6 noir', 'latin1'), /was read as Windows-1252/],
])('expectation %#, in %s, is read as it was meant', (name, contents, failure) => {
  const source = '.data\ns: .asciiz "café~noir"\n.text\nla $a0, s\nli $v0, 4\nsyscall';
  const report = run(assemble(noBreak(source)));
  const [expectations] = parseAssignment(name, Buffer.from(contents)).cases;
  expect(unmetExpectations(expectations, report).join()).toMatch(failure);
});
