import { describe, expect, test } from 'vitest';
import { MAX_LINE_LENGTH, TraceReader } from '../../src/analysis/formats/reader.js';
import { RETRY, WRITE } from '../../src/analysis/trace/reference.js';

/** The references of a trace that arrives in the given pieces, as `process/page:w`. */
function read(pieces, options = {}) {
  const seen = [];
  const reference = (page, flags, process) =>
    seen.push(
      `${process ? `${process}/` : ''}${page}${flags & WRITE ? ':w' : ''}${flags & RETRY ? '!' : ''}`,
    );
  const reader = new TraceReader({ name: 't', sink: { reference }, ...options });
  for (const piece of [pieces].flat()) reader.write(piece);
  reader.end();
  return seen.join(' ');
}

const LACKEY = `==41== Lackey, an example Valgrind tool
==41== Command: ls page address
==41==
I  04001090,3
 S 1ffefffd78,8
 L 00001ffe,4
 M 00002ffc,4
==41== Exit code: 0
`;

const TRACES = [
  ['A B:w C', 'A B:w C'],
  ['a,b:W;c : r', 'A B:w C'],
  ['0:w 1', '0:w 1'],
  ['1 F', '1 F'],
  ['A W\nB R', 'A W B R'],
  ['7\n0:w\n007\n', '7 0:w 7'],
  ['Reference string: 7, 0, 1,\n2, 0.', '7 0 1 2 0'],
  ['ω = ⟨1, 2, 3⟩', '1 2 3'],
  ['Page references:\n1 → 2 -> 3 – 4 - 5', '1 2 3 4 5'],
  ['1-2-3-1', '1 2 3 1'],
  ['1, 2, and 3.', '1 2 3'],
  ['1(w) 2 (r) 3w', '1:w 2 3:w'],
  ['R(1) W(A)', '1 A:w'],
  ['R1 W2 W1', '1 2:w 1:w'],
  ['R1 R2', 'R1 R2'],
  ['1 W 2 R', '1:w 2'],
  ['1 R\n2 W\n1 R', '1 2:w 1'],
  ['write,7\nread,0', '7:w 0'],
  ['A R\nB W\nA R', 'A B:w A'],
  ['Q R S W', 'Q R S W'],
  ['0x1000, 0x2000, 0x1004\n0x3000', '1 2 1 3'],
  ['0x1 0x2 0xa', '1 2 10'],
  ['page1:w page2', 'PAGE1:w PAGE2'],
  ['["P1", "p2"]', 'P1 P2'],
  ['１，２\u00a03\u200b', '1 2 3'],
  ['# from the lecture\n1 2 // two\n\n3 # three', '1 2 3'],
  ['18446744073709551615 18446744073709551614', '18446744073709551615 18446744073709551614'],
  ['0041f7a0 R\n13f5e2c0 W', `${0x41f} ${0x13f5e}:w`],
  ['00001000 R\n00002000 W', '1 2:w'],
  ['R 0x1000\nW 0x2FFF\nr,0x3000', '1 2:w 3'],
  ['4095 read\n4096 write', '0 1:w'],
  ['0x1000\n0x2000', '1 2'],
  ['W 0xffe 4', '0:w 1:w'],
  ['0x804ae19: R 0x9cb3d40\n0x804ae1c: W 0x1000\n#eof', `${0x9cb3} 1:w`],
  ['ffffffffff600fff R\nffffffffff601000 R', `${0xffffffffff600} ${0xffffffffff601}`],
  ['page\n3\n4.0', '3 4'],
  ['time,Page Number,R/W\n0,A,R\n1,B,W', 'A B:w'],
  ['sep=;\nMy trace;;\n"Address";"Note";"Action"\n0x1000;"a;""b""";load\n;;\n8192;;store', '1 2:w'],
  ['\tpid\tvpn\tis_write\n0\t7\t1\tFalse\n1\t9\t1\tTrue', '1/1 2/1:w'],
  ['#,addr,size\n1,0xfff,2', '0 1'],
  [LACKEY, `${0x4001} ${0x1ffefff}:w 1 2 2:w`],
  ['pagewalk-trace version=1 page-size=1024\n1 X 0x400\n2 W 0x800 retry', '1/1 2/2:w!'],
];

describe.each(TRACES)('%j', (text, expected) => {
  test('is detected and read', () => expect(read(text)).toBe(expected));

  test('reads the same with other line ends, spaces and case, a character at a time', () => {
    for (const end of ['\r\n', '\r', '  \n\n']) {
      expect(read([...text.replaceAll('\n', end)])).toBe(expected);
    }
    expect(read(text.replace(/[a-z]/g, (letter) => letter.toUpperCase()))).toBe(expected);
  });
});

test('options override what is detected', () => {
  expect(read('1000 R', { radix: 16 })).toBe('1');
  expect(read('0100 R\n0432 W', { radix: 10, pageSize: 100 })).toBe('1 4:w');
  expect(read('10 R\n250 W', { pageSize: 100 })).toBe('0 2:w');
  expect(read('0100, 0432, 0101', { format: 'addresses', radix: 10, pageSize: 100 })).toBe('1 4 1');
  expect(read('5000 R\n6000 W', { format: 'refs' })).toBe('5000 6000:w');
  expect(read('4096\n8192', { format: 'addresses' })).toBe('1 2');
  expect(read('0x10\n0x11', { format: 'refs' })).toBe('16 17');
  expect(read('pagewalk-trace version=1 page-size=1024\n1 R 0x800', { pageSize: 2048 })).toBe(
    '1/1',
  );
});

test.each([
  ['', 't: the trace has no references'],
  ['1\r\n\r\n2\r\noops\r\n', 't:4: "oops" is not a page'],
  ['this is not a trace', 't:1: "this" is not a page'],
  ['1 2 ... 9', 't:1: "..." is not a page'],
  ['1-5 7', 't:1: "1-5" is not a page'],
  ['ABCABD', 't:1: "ABCABD" is not a page'],
  ['0172327103', 't:1: "0172327103" would be one page'],
  [`${'10 R\n'.repeat(1500)}11`, 't:1501: "" is not a kind of access'],
  ['1 -2', 't:1: "-2" is not a page'],
  ['1. A\n2. B', 't:1: "1." is not a page'],
  ['1 2:q', 't:1: "q" is not a kind of access'],
  ['0x1000 R\n0x2000 Q', 't:2: "0x2000 Q" is not an access'],
  ['0x1000 R\n0xZZ W', 't:2: "0xZZ" is not an address'],
  ['R 0x1000 99999999', 't:1: "99999999" is not an access size'],
  [`${'9000 R\n'.repeat(1500)}1a R`, 't:1501: "1a" is not a decimal address'],
  ['page,op\n1,R\n2', 't:3: "" is not a kind of access'],
  ['page\n1\n#DIV/0!', 't:3: "#DIV/0!" is not a page'],
  ['page\n1,2', 't:2: "1,2" has more cells'],
  [`${LACKEY}hello\x1b[2J`, 't:9: "hello?[2J" is not a lackey line'],
  ['pagewalk-trace version=2 page-size=4096', 't:1: this trace has version 2'],
])('names the bad line (%#)', (text, message) => expect(() => read(text)).toThrow(message));

test('refuses an endless line without waiting for its end', () => {
  const reader = new TraceReader({ name: 't', sink: { reference() {} } });
  reader.write('1\n');
  expect(() => reader.write('1'.repeat(MAX_LINE_LENGTH + 1))).toThrow('t:2: this line is longer');
});
