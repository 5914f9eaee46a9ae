import { expect, it } from 'vitest';
import { assembleWorkspace, runOptionsOf } from '../../src/debugger/workspace-machine.js';
import { EXAMPLES } from '../../src/system/examples.js';
import { System } from '../../src/system/system.js';
import { exampleWorkspace, suggestionsFor } from '../../src/web/state/examples.js';

it('reads the flags that set up a run, and passes over the rest', () => {
  const commands = [
    'pagewalk run a.s --spawn scan.s --explain --pin-text -D N=5 --set disk.latency=5ms --page-size 1KiB --priority 1,3 --explain-count 2 # exits 139',
    'pagewalk run a.s --policy ./mine.ts',
    'pagewalk sweep a.s --frames 3..8',
  ];
  expect(suggestionsFor({ commands }).map(({ setup }) => setup)).toEqual([
    {
      settings: { pinText: 'true', 'disk.latency': '5ms', pageSize: '1KiB' },
      defines: { N: '5' },
      delaySlots: false,
      copies: 1,
      spawn: ['scan.s'],
      priorities: [1, 3],
    },
  ]);
});

it('names each suggestion by what sets it apart', () => {
  const commands = [
    'pagewalk run a.s --frames 64',
    'pagewalk run a.s --frames 64 --copies 10 --set loadControl.enabled=true',
    'pagewalk run a.s --frames 64 --policy fifo --explain',
  ];
  expect(suggestionsFor({ commands }).map(({ name }) => name)).toEqual([
    '1 process',
    '10 processes, load control on',
    'fifo policy',
  ]);
});

it.each(EXAMPLES.filter(({ name }) => name.endsWith('.s')))(
  'starts $name with all that it suggests',
  (example) => {
    for (const { setup } of suggestionsFor(example)) {
      const workspace = { ...exampleWorkspace(example.name), ...setup };
      const { image, diagnostics } = assembleWorkspace(workspace);
      expect(diagnostics).toEqual([]);
      expect(new System(image, runOptionsOf(workspace)).config.frames).toBe(
        Number(setup.settings.frames ?? 256),
      );
    }
  },
);
