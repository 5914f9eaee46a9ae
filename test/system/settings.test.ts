import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { formatSettingsFile, parseSettingsFile } from '../../src/system/settings/file.js';
import { PRESETS } from '../../src/system/settings/presets.js';
import { resolveLayers, resolveSettings } from '../../src/system/settings/resolve.js';
import { valueAt } from '../../src/system/settings/table.js';
import { build } from '../guest.js';

const fromFile = (bytes, name = 's.toml') =>
  resolveLayers([parseSettingsFile(name, Buffer.from(bytes))]);

it('defaults to the textbook pager', () => {
  const config = resolveSettings();
  expect(config).toMatchObject({
    frames: 256,
    pageSize: 4096,
    mmu: 'hardware',
    policy: 'clock',
    daemon: { enabled: false },
    paging: { allocation: 'global', readAhead: 0 },
  });
  expect(config.cache).toMatchObject({
    l1i: { size: 32768, latency: 1 },
    l2: { size: 262144, latency: 4 },
    l3: { size: 2097152, latency: 12 },
  });
});

it.each([
  ['disk.latency', '5ms', 5e6],
  ['disk.latency', ' 1.1 µs', 1100],
  ['disk.latency', '250', 250],
  ['swap.size', '1MiB', 2 ** 20],
  ['swap.size', '64 kb', 65536],
  ['cpu.clock', '2.5GHz', 2.5e9],
  ['frames', '2,048', 2048],
  ['frames', '0x10', 16],
  ['limits.instructions', '1e9', 1e9],
  ['limits.instructions', '5M', 5e6],
  ['disk.readErrorRate', '5%', 0.05],
  ['mmu', ' MIPS', 'mips'],
  ['daemon.enabled', 'Yes', true],
  ['tlb.wired', 'AUTO', 'auto'],
])('reads %s = %j', (key, typed, value) => {
  expect(valueAt(resolveSettings({ [key]: typed }), key)).toBe(value);
});

it.each([
  [{ 'disk.latncy': 1 }, /unknown setting "disk.latncy"; did you mean disk.latency\?/],
  [{ quantum: 1 }, /did you mean scheduler.quantum\?/],
  [{ daemon: true }, /did you mean daemon.enabled/],
  [{ preset: 'sdd' }, /unknown preset "sdd"; did you mean/],
  [{ mmu: 'mps' }, /one of hardware, emulated, mips; did you mean mips\?/],
  [{ policy: 'clok' }, /did you mean clock/],
  [{ frames: 1.5 }, /frames cannot be 1.5; it must be a whole number from 1/],
  [{ frames: '1,5' }, /frames cannot be "1,5"/],
  [{ frames: {} }, /frames cannot be/],
  [{ pinText: 'constructor' }, /true or false/],
  [{ pageSize: 3000 }, /a power of two from 1KiB to 64KiB/],
  [{ 'disk.latency': '5MiB' }, /a time from 0ns to 10s/],
  [{ frames: 1 }, /1 frame cannot finish an instruction, which may need 2/],
  [{ frames: 100_000, pageSize: '64KiB' }, /pass the limit of 1 GiB of memory; use at most 16,384/],
  [{ 'cache.l2.ways': 3 }, /cache.l2 does not divide into sets/],
  [{ 'tlb.l2Entries': 100 }, /second-level TLB does not divide into sets/],
  [
    { mmu: 'mips', tlb: { entries: 9, wired: 8 } },
    /1 entry not wired cannot finish an instruction/,
  ],
  [{ pageSize: 1024, 'swap.size': '2GiB' }, /swap.size can be at most 1 GiB/],
  [{ frames: 8, daemon: { enabled: true, high: 7 } }, /cannot keep 7 frames free out of 8/],
  [{ daemon: { enabled: true, low: 9, high: 7 } }, /daemon.low, 9, is above daemon.high, 7/],
  [{ paging: { cleaning: true }, tracking: { dirtyBit: false } }, /needs tracking.dirtyBit/],
  [{ version: 2 }, /version 2/],
])('refuses %j', (settings, message) => {
  expect(() => resolveSettings(settings)).toThrow(
    expect.objectContaining({ exitCode: 64, message: expect.stringMatching(message) }),
  );
});

it('needs a third frame for delay slots', () => {
  expect(() => run(build('main: nop', { delaySlots: true }), { settings: { frames: 2 } })).toThrow(
    /may need 3 at once/,
  );
});

it('never loads code that settings name', () => {
  expect(() => run(build('main: nop'), { settings: { policy: './mine.ts' } })).toThrow(
    /name it with --policy/,
  );
});

describe('files', () => {
  const TOML = '# café\nframes = 12\n\n[disk]\nlatency = "5ms"\n';
  const JSON_TEXT = '{ "frames": 12,\n "disk": { "latency": "5ms" } }\n';
  const expected = resolveSettings({ frames: 12, 'disk.latency': 5e6 });

  it.each(Object.keys(PRESETS))('writes the preset %s so that it reads back the same', (preset) => {
    const config = resolveSettings({ preset, 'memory.latency': 0.5 });
    expect(fromFile(formatSettingsFile(config))).toEqual(config);
  });

  it.each([TOML, JSON_TEXT])('reads a file however it was saved', (text) => {
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const spaced = text.replaceAll('\n', '  \n\n\u00a0');
    const shouted = text.replace(/frames|disk|latency|ms/g, (word) => word.toUpperCase());
    for (const bytes of [
      text,
      `\ufeff${text}`,
      text.replaceAll('\n', '\r\n'),
      utf16,
      Buffer.from(utf16).swap16(),
      Buffer.from(text, 'latin1'),
      spaced,
      shouted,
    ]) {
      expect(fromFile(bytes)).toEqual(expected);
    }
  });

  it("takes the settings from a run's report", () => {
    expect(fromFile(JSON.stringify(run(build('main: nop'), { settings: expected })))).toEqual(
      expected,
    );
  });

  it.each([
    ['frames = 1\n[disk]\nlatency = 5ms\n', /^s.toml:3:\d+: not valid TOML.*need quotes/],
    ['{\n"frames": 3,\n}', /^s.toml:3: not valid JSON/],
    ['frame = 3', /^s.toml: unknown setting "frame"; did you mean frames/],
  ])('names the place in %j', (text, message) => {
    expect(() => fromFile(text)).toThrow(message);
  });
});
