#!/usr/bin/env node
/**
 * What the `pagewalk` bin runs: the bundled command, compiled with V8's cache from the build.
 *
 * Tuned: compiling the command takes longer than running a small program, and an autograder starts
 * it thousands of times.
 *
 * V8 checks only its own version, and crashes on a cache from another Node that shares it. So the
 * cache is named for the very executable that made it, and any other Node compiles as usual.
 */
const { existsSync, readFileSync, statSync } = process.getBuiltinModule('node:fs');
const { Script } = process.getBuiltinModule('node:vm');

const filename = require.resolve('./main.cjs');
const { version, platform, arch, execPath } = process;
// The size tells apart two builds of one release, such as a distribution's and the official one.
const size = statSync(execPath, { throwIfNoEntry: false })?.size;
const cache = `${filename}.${version}-${platform}-${arch}-${size}.cache`;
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
