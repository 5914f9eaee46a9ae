#!/usr/bin/env node
/**
 * What the `pagewalk` bin runs: the bundled command, compiled with V8's cache from the build.
 *
 * Tuned: compiling the command takes longer than running a small program, and an autograder starts
 * it thousands of times. V8 ignores a cache from another version of itself, and compiles as usual.
 */
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { Script } = process.getBuiltinModule('node:vm');

const filename = require.resolve('./main.cjs');
const cache = `${filename}.cache`;
const script = new Script(
  `(function (require, __filename) {${readFileSync(filename, 'utf8')}\n})`,
  {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  },
);
script.runInThisContext()(require, filename);

// The build runs a program through here, and saves what V8 has compiled by the end.
module.exports = { script, cache };
