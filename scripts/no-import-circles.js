/** An ESLint rule against circles of imports. The usual plug-ins pass over imports of types; this does not. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

/** The files that `text` imports by a relative path, each with its place in the text. */
function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith('.')) return [];
    const stem = resolve(dirname(file), fileName).replace(/\.js$/, '');
    const target = [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

function importsOf(file) {
  if (!known.has(file)) known.set(file, importsIn(file, readFileSync(file, 'utf8')));
  return known.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, path] of chains) {
    if (file === to) return path;
    for (const { target } of importsOf(file))
      if (!chains.has(target)) chains.set(target, [...path, target]);
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      known.set(filename, importsIn(filename, sourceCode.text));
      for (const { target, pos } of importsOf(filename)) {
        const circle = chain(target, filename)?.map((file) => relative(cwd, file));
        if (!circle) continue;
        const message = `This import closes a circle: ${circle.join(' imports ')}.`;
        context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
