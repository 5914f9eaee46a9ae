import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { recordTrace } from '../../src/cli/run/recorders.js';
import { System } from '../../src/system/system.js';
import { imageOf, SCATTER } from '../analysis/programs.js';
import forms from '../cases/traces.json';
import { json, pagewalk, text, useScratchFolder } from './in-process.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BELADY = 'A B C D A B E A B C D E';
const faultsOf = ({ results }) => results.map(({ faults }) => faults);

useScratchFolder();

test('JSON has each policy as it was typed, and the anomalies', async () => {
  expect(await json('trace --frames 3,4 --policy FIFO,opt', '--refs', BELADY)).toMatchObject({
    version: 1,
    references: 12,
    results: [
      { policy: 'FIFO', frames: 3, faults: 9, writeBacks: 0, hitRate: 0.25 },
      { policy: 'FIFO', frames: 4, faults: 10 },
      { policy: 'opt', frames: 3, faults: 7 },
      { policy: 'opt', frames: 4, faults: 6 },
    ],
    anomalies: [{ policy: 'FIFO', frames: 4 }],
  });
});

test('a short string gets its table, and --table prints nothing else', async () => {
  const { stdout } = await pagewalk('trace --frames 3 --policy lru', '--refs', BELADY);
  expect(stdout).toMatch(/^lru, 3 frames: 10 faults\n[^]*Frame 2[^]*Hit rate[^]*Yardsticks/);
  const latex = await pagewalk('trace --frames 3 --table latex', '--refs', BELADY);
  expect(latex.stdout).toMatch(/^\\begin\{center\}[^]*\\end\{center\}\n$/);
});

test('curves mark the anomaly in the text and the chart', async () => {
  const line = 'trace --frames 1..5 --policy fifo,lru,min --svg c.svg --csv c.csv';
  const { stdout } = await pagewalk(line, '--refs', BELADY);
  expect(stdout).toMatch(/^ +4 +10! +8 +6$/m);
  expect(text('c.svg')).toMatch(/^<svg [^]*Belady[^]*<\/svg>$/);
  expect(text('c.csv').split('\n')[4]).toMatch(/^fifo,4,10,0,/);
});

test('an exercise page has no answers', async () => {
  await pagewalk('trace --frames 3 --blank --html e.html', '--refs', BELADY);
  expect(text('e.html')).toContain('Frame 2');
  expect(text('e.html')).not.toMatch(/faults|<td[^>]*>[^<]/);
});

test('latencies come from the settings', async () => {
  const flat = await pagewalk('trace --generate loop:pages=1:length=1000 --preset flat');
  expect(flat.stdout).toMatch(/8\.2 µs[^]*one fault in 399,990 references/);
  const slow = await json('trace --refs A --set disk.latency=5ms --set disk.transferPerKiB=1us');
  expect(slow).toMatchObject({ hitNs: 100, faultNs: 5_004_000 });
});

test.each(forms)('reads $name', async ({ file, args, right, ambiguous, refused }) => {
  writeFileSync('t', file);
  const line = `trace t ${args.join(' ')}`;
  if (refused) return expect(pagewalk(line)).rejects.toThrow(refused);
  if (ambiguous) {
    const unaided = await pagewalk(line).catch(({ message }) => ({ stderr: message }));
    expect(unaided.stderr).toContain('--columns');
  }
  const { results, ...report } = await json(ambiguous ? `${line} ${ambiguous}` : line);
  expect({ ...report, faults: results[0].faults }).toMatchObject(right);
});

test('--refs takes addresses with a page size', async () => {
  expect(await json('trace --refs 0100,0432,0101 --page-size 100')).toMatchObject({ pages: 2 });
});

test.each([
  ['--generate loop:length=9', '--page-size 256'],
  ['--refs A', '--page-size 256'],
  ['--refs A', '--tick 4'],
  ['--refs A', '--seed 4'],
  ['--refs A', '--levels 2'],
  ['--refs A --policy pff', '--frames 2'],
  ['--refs A', '--set mmu=mips'],
  ['--refs A --frames 2 --quiet', '--table text'],
])('%s warns that %s has no effect', async (line, option) => {
  const { stderr } = await pagewalk(`trace ${line} ${option}`);
  expect(stderr).toMatch(new RegExp(`^warning: ${option.split(' ')[0]} .*has no effect`));
});

test('options that have an effect get no warning', async () => {
  const options = '--policy random,nru --tick 2 --seed 3 --set disk.latency=1ms';
  expect((await pagewalk(`trace --refs A,B,C --frames 2 ${options}`)).stderr).toBe('');
});

const utf16 = (string) => Buffer.from(string, 'utf16le');
const SAVED = `# Bélády\r\n${BELADY.replaceAll(' ', '\u00a0\r\n')}`;

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${SAVED}`)],
  ['UTF-16', utf16(`\ufeff${SAVED}`)],
  ['big-endian UTF-16 with no mark', utf16(SAVED).swap16()],
  ['Windows-1252', Buffer.from(SAVED, 'latin1')],
  ['gzipped UTF-16', gzipSync(utf16(`\ufeff${SAVED}`))],
])('reads %s', async (_, bytes) => {
  writeFileSync('t', bytes);
  expect(faultsOf(await json('trace t --frames 3,4 --policy fifo'))).toEqual([9, 10]);
});

test('reads gzip from standard input', () => {
  const line = '--import tsx src/cli/main.ts trace --frames 3 --policy fifo --json -';
  const options = { cwd: ROOT, input: gzipSync(BELADY), encoding: 'utf8' };
  expect(faultsOf(JSON.parse(execFileSync(process.execPath, line.split(' '), options)))).toEqual([
    9,
  ]);
});

test('replays a gzipped recording of several pieces', async () => {
  const system = new System(imageOf(SCATTER, { STEPS: 6000 }), {
    settings: { frames: 9 },
    input: '',
  });
  const recorder = await recordTrace(system, 'run.gz', []);
  system.run();
  const report = system.report();
  await recorder.finish(report);
  const replayed = await json('trace run.gz --frames 9');
  expect(replayed.references).toBeGreaterThan(report.references);
  expect(replayed.results[0]).toMatchObject({
    faults: report.faults.major + report.faults.zeroFill,
    writeBacks: report.paging.writeBacks,
  });
});

test('ranges over the parameter of a plug-in', async () => {
  const policy =
    '{ parameters: { at: { default: 0 } }, create: (_, { at }) => ({ victim: () => at }) }';
  writeFileSync('nth.mjs', `export default ${policy};`);
  // Frame 0 keeps B, and frame 1 keeps A.
  const line = 'trace --refs A,B,C,A,A,C --frames 2 --policy ./nth.mjs:at=0..1';
  expect(faultsOf(await json(line))).toEqual([5, 3]);
});

test('takes lists as PowerShell passes them', async () => {
  writeFileSync('t', 'R 1\nR 2\nR 3\nR 1');
  const lists = ['--frames', '2 3', '--policy', 'fifo lru', '--columns', 'op page'];
  expect(faultsOf(await json('trace t', ...lists, '--resident', '1 2'))).toEqual([2, 1, 2, 1]);
});

test('reports a TLB, sets, the working set and write-through', async () => {
  const line = 'trace --refs 0,4:w,0,0 --frames 4 --ways 1 --tlb 2 --levels 3 --window 2';
  const { stdout } = await pagewalk(`${line} --policy lru,pff --csv c.csv --html p.html`);
  expect(stdout).toMatch(/^Conflict +\| +C\nTLB hit +\| +H$/m);
  expect(stdout).toContain('1.5 pages on average, 2 at most');
  expect(stdout).toContain('300 ns to each miss, for a table of 3 levels');
  expect(stdout).toContain('Write-through would write to the disk 1 time');
  const rows = text('c.csv')
    .trim()
    .split('\n')
    .map((row) => row.split(',').slice(9).join());
  expect(rows).toEqual(['tlbHits,conflictMisses,meanResident,mostResident', '1,1,,', '2,0,1.75,2']);
  expect(text('p.html')).toContain('References so far');
});

test('loads a plug-in', async () => {
  writeFileSync('zero.ts', 'export default { create: () => ({ victim: (): number => 0 }) };');
  // Always evicting frame 0 keeps B.
  expect(faultsOf(await json('trace --refs A,B,C,A,B --frames 2 --policy ./zero.ts,lru'))).toEqual([
    4, 5,
  ]);
});

test.each([
  ['trace bad.txt --csv out', 65, 'bad.txt:3: "what" is not a page'],
  ['trace cut.gz', 65, 'cut.gz: the gzip data is damaged'],
  ['trace missing', 66, 'cannot read missing: no such file'],
  ['trace bad.txt --refs A', 64, 'give one trace'],
  ['trace bad.txt --json bad.txt', 64, 'is also an input'],
  ['trace --refs A --json - --csv -', 64, 'both write to standard output'],
  ['trace --refs A --frames 0..3', 64, '--frames cannot be "0"'],
  ['trace --refs A --set policy=./x.ts', 64, 'name ./x.ts with --policy'],
  ['trace --generate loop --table text --json out', 64, 'at most 500 references'],
])('%s fails with %i', async (line, exitCode, message) => {
  writeFileSync('bad.txt', '1\n2\nwhat\n');
  writeFileSync('cut.gz', gzipSync(BELADY).subarray(0, 20));
  await expect(pagewalk(line)).rejects.toMatchObject({
    exitCode,
    message: expect.stringContaining(message),
  });
  expect(existsSync('out')).toBe(false);
});
