import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 180_000, hookTimeout: 180_000 };

/** These replace modules, so each needs a fresh set. The others share one, which saves loading it. */
const MOCKING = [
  'test/cli/file-names.test.ts',
  'test/handler/engines.test.ts',
  'test/machine/engines-system.test.ts',
];

/** These follow the manual's commands and claims from end to end, record long runs, or wait for a limit. */
const SLOW = [
  'test/{docs,labs,tutorial}.test.ts',
  'test/cli/{reader-limits,run-limits,stopping,sweep}.test.ts',
  'test/analysis/{profile,record}.test.ts',
  'test/debugger/gdb.test.ts',
  'test/grading/{assignments,grade}.test.ts',
  'test/kernel/lessons.test.ts',
  'test/released/*.test.ts',
];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/tools/**', ...MOCKING, ...SLOW],
          isolate: false,
          ...timeouts,
        },
      },
      { test: { name: 'core-mocking', include: MOCKING, ...timeouts } },
      { test: { name: 'slow', include: SLOW, isolate: false, ...timeouts } },
      // These need Debian packages, and fail without them.
      { test: { name: 'tools', include: ['test/tools/**/*.test.ts'], ...timeouts } },
    ],
  },
});
