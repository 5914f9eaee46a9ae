import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseAssignment } from '../../src/analysis/grading/assignment.js';
import { withKnownFigures } from '../../src/analysis/grading/expectations.js';
import { PagewalkError, run } from '../../src/index.js';
import { formatReport } from '../../src/report/run/text.js';
import { formatSettingsFile, parseSettingsFile } from '../../src/system/settings/file.js';
import { resolveLayers, resolveSettings } from '../../src/system/settings/resolve.js';
import { SETTINGS_BY_KEY } from '../../src/system/settings/table.js';
import { example, SCALE, shown } from '../guest.js';

/** The result, or undefined after a proper refusal. */
function orRefusal(attempt) {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof PagewalkError)) throw error;
    expect(error.exitCode).toBe(64);
    return undefined;
  }
}

it(
  'damaged files give settings, expectations or a message',
  () => {
    const blank = run(example('hello.s'));
    const samples = [
      formatSettingsFile(resolveSettings()),
      JSON.stringify(blank, null, 1),
      'output = "x"\n[atMost]\nfaults.major = 1\n',
    ];
    const piece = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 4 }),
      fc.constantFrom(
        '[',
        '{',
        '"',
        '=',
        '__proto__',
        'null',
        '1e999',
        '1979-05-27',
        '\n',
        'nan',
        '['.repeat(5000),
      ),
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), piece), { minLength: 1, maxLength: 3 });
    let accepted = 0;
    const property = fc.property(fc.constantFrom(...samples), edits, (sample, changes) => {
      const text = changes.reduce(
        (so, [at, cut, put]) =>
          so.slice(0, at % so.length) + put + so.slice((at % so.length) + cut),
        sample,
      );
      if (orRefusal(() => resolveLayers([parseSettingsFile('s', Buffer.from(text))]))) accepted++;
      orRefusal(() =>
        parseAssignment('e.toml', Buffer.from(text)).cases.map((each) =>
          withKnownFigures(each, blank),
        ),
      );
    });
    fc.assert(property, { seed: 5, numRuns: 300 * SCALE });
    expect(accepted).toBeGreaterThan(10);
  },
  180_000 * SCALE,
);

it(
  'any machine that is accepted runs a program correctly',
  () => {
    const image = example('fork.s', { PAGES: 5, WRITTEN: 2 });
    const value = fc.constantFrom(
      0,
      1,
      2,
      3,
      4,
      7,
      64,
      1000,
      1024,
      65536,
      2 ** 20,
      1e9,
      -1,
      0.5,
      true,
      false,
      'auto',
      'lru',
      'mips',
      'aging',
      'equal',
      '1us',
      '1s',
      [],
      {},
    );
    // These may rightly cut a run short.
    const keys = [...SETTINGS_BY_KEY.keys()].filter(
      (key) => !/^limits|^swap|readErrorRate/.test(key),
    );
    let ran = 0;
    const property = fc.property(
      fc.array(fc.tuple(fc.constantFrom(...keys), value), { maxLength: 40, size: 'max' }),
      (pairs) => {
        const settings = { frames: 4 };
        for (const [key, typed] of pairs)
          if (orRefusal(() => resolveSettings({ ...settings, [key]: typed })))
            settings[key] = typed;
        // A timer that is far quicker than the disk is slow to simulate, but not wrong.
        const report = run(image, {
          settings: { ...settings, 'paging.tick': '100ms', 'workingSet.interval': '100ms' },
          check: true,
        });
        expect([shown(report), shown(report, 1)]).toEqual([[5], [23]]);
        expect(formatReport(report)).not.toMatch(/NaN|Infinity|undefined/);
        expect(Number.isInteger(report.cycles.total)).toBe(true);
        ran++;
      },
    );
    fc.assert(property, { seed: 6, numRuns: 60 * SCALE });
    expect(ran).toBe(60 * SCALE);
  },
  180_000 * SCALE,
);
