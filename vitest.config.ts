import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'core',
          include: ['test/**/*.test.ts'],
          exclude: ['test/tools/**'],
          ...timeouts,
        },
      },
      // These need Debian packages, and fail without them.
      { test: { name: 'tools', include: ['test/tools/**/*.test.ts'], ...timeouts } },
    ],
  },
});
