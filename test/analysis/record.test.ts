import { describe, expect, test } from 'vitest';
import { readTrace } from '../../src/analysis/formats/reader.js';
import { recordReferences } from '../../src/analysis/trace/record.js';
import { System } from '../../src/system/system.js';
import { replay } from './helpers.js';
import { imageOf, SCATTER } from './programs.js';

function record(image, settings, { mostPlain, ...options } = {}) {
  const system = new System(image, { settings, input: '', ...options });
  let trace = '';
  const end = recordReferences(system, (text) => (trace += text), { mostPlain });
  system.run();
  end();
  return { trace, report: system.report() };
}

describe.each(['hardware', 'emulated', 'mips'])('on the %s MMU', (mmu) => {
  const image = imageOf(SCATTER);

  test.each(['fifo', 'lru', 'clock'])("replay gives a run's counts under %s", (policy) => {
    for (const pinText of [false, true]) {
      for (const frames of [2, 3, 5, 9]) {
        const pageSize = frames === 5 ? 1024 : 4096;
        const { trace, report } = record(image, { mmu, policy, frames, pinText, pageSize });
        expect(report.paging.writeBacks).toBeGreaterThan(0);
        expect(replay(trace, [policy], [frames]).results[0]).toMatchObject({
          frames,
          faults: report.faults.major + report.faults.zeroFill,
          writeBacks: report.paging.writeBacks,
        });
      }
    }
  });
});

test('a faulting access appears where it faults and again as a retry', () => {
  const image = imageOf('main: sw $zero, 0($gp)\nli $v0, 10\nsyscall');
  expect(record(image, {}).trace).toBe(`pagewalk-trace version=1 page-size=4096
1 X 0x00400000
1 X 0x00400000 retry
1 W 0x10008000
1 X 0x00400000 retry
1 W 0x10008000 retry
1 X 0x00400004
1 X 0x00400008
`);
});

describe('a compact trace', () => {
  const read = (text, pageSize = 1) => {
    const seen = [];
    const sink = { reference: (...fields) => seen.push(fields.join(' ')) };
    readTrace(text, { name: 't', sink, pageSize });
    return seen;
  };
  const header = 'pagewalk-trace version=2 page-size=4096\n';

  test('has the addresses, writes, retries and processes of the plain one', () => {
    const [plain, compact] = [Infinity, 10].map(
      (mostPlain) => record(imageOf(SCATTER), { frames: 9 }, { mostPlain, copies: 2 }).trace,
    );
    expect(compact.startsWith(header)).toBe(true);
    expect(compact.length).toBeLessThan(plain.length / 5);
    expect(read(compact).join('\n')).toBe(read(plain).join('\n'));
    expect(read(`\uFEFF${compact.replaceAll('\n', '\r\n')}`).length).toBe(read(plain).length);
  });

  test('reads as worked by hand', () => {
    // Fetch 100, store to 64, fetch 104, go back to 100; the store is guessed 64 further on.
    const references = ['100 0', '64 1', '104 0', '100 0', '128 1', '104 0', '108 0', '108 2'];
    expect(read(`${header}P7,X96,W64,1X-8,2.x-4,\nend`)).toEqual(references.map((r) => `${r} 7`));
  });

  test.each([
    ['P1,X96,3=', 't:2: this compact trace is cut short'],
    ['P1,X96,99999=\nend', 't:2: this compact trace is damaged at "99999="'],
    ['P1,X96,\nend\n3=', 't:4: nothing may follow'],
  ])('is refused when it has %j', (body, message) => {
    expect(() => read(header + body)).toThrow(message);
  });
});
