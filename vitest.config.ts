import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 180_000, hookTimeout: 180_000 };

/** These replace modules, so each needs a fresh set. The others share one, which saves loading it. */
const MOCKING = [
  'test/cli/file-names.test.ts',
  'test/handler/engines.test.ts',
  'test/machine/engines-system.test.ts',
];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/tools/**', ...MOCKING],
          isolate: false,
          ...timeouts,
        },
      },
      { test: { name: 'core-mocking', include: MOCKING, ...timeouts } },
      // These need Debian packages, and fail without them.
      { test: { name: 'tools', include: ['test/tools/**/*.test.ts'], ...timeouts } },
    ],
  },
});
