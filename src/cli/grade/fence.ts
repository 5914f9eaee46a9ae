/** Which host files a submission may read: its own, and shared ones that belong to no one else. */
import { lstatSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { IncludeResolver, Source } from '../../assembler/assemble.js';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import type { FileStore } from '../../kernel/ground/host.js';
import { PagewalkError } from '../../support/errors.js';
import { readInput } from '../host/files.js';
import { HostFolder, privateView } from '../host/host-folder.js';
import { isSameFile } from '../host/same-file.js';
import { isBelow, realPath } from '../load/includes.js';

/** The assembler has these itself. */
const BUILT_IN = /^(sys|kernel)\.inc$/i;

/** One spelling for each entry of a folder. A link stays itself. */
function entryOf(path: string): string {
  const whole = resolve(path);
  return join(realPath(dirname(whole)) ?? dirname(whole), basename(whole));
}

export class Fence {
  /** Each submission by its real path. Of two that lead to one place, a link gives way. */
  private readonly owners = new Map<string, string>();
  private readonly shared: readonly string[];

  constructor(
    submissions: readonly string[],
    private readonly expectations: string,
    includeDirs: readonly string[] = [],
  ) {
    const found = submissions.flatMap((name) => {
      const root = realPath(name);
      return root ? [{ root, name: entryOf(name) }] : [];
    });
    const isLink = ({ name }: { name: string }): boolean => lstatSync(name).isSymbolicLink();
    for (const { root, name } of found.filter((each) => !isLink(each))) this.owners.set(root, name);
    for (const { root, name } of found.filter(isLink))
      if (this.ownerOf(root) === undefined) this.owners.set(root, name);
    this.shared = includeDirs.flatMap((folder) => realPath(folder) ?? []);
  }

  /** Whether `path`, with its links followed, is part of `submission`. */
  isOwn(path: string, submission: string): boolean {
    const real = realPath(path);
    if (real === undefined || isSameFile(real, this.expectations)) return false;
    return this.ownerOf(real) === entryOf(submission);
  }

  /** Whether `path` is neither the expectations nor part of another submission. */
  isOpen(path: string, submission: string): boolean {
    const real = realPath(path) ?? path;
    if (this.isOwn(real, submission)) return true;
    return this.ownerOf(real) === undefined && !isSameFile(real, this.expectations);
  }

  /** Whether a source file of `submission` may include `path`. `also` are more shared folders. */
  mayInclude(path: string, submission: string, also: readonly string[] = []): boolean {
    const real = realPath(path);
    if (real === undefined || !this.isOpen(real, submission)) return false;
    const folders = [...this.shared, ...also];
    return this.isOwn(real, submission) || folders.some((folder) => isBelow(real, folder));
  }

  /** `.include` for a submission. The instructor's files in `trusted` may also read beside themselves. */
  includes(submission: string, trusted: readonly string[]): IncludeResolver {
    const known = new Map<string, Source>();
    const reach = new Map(trusted.map((file) => [file, [realPath(dirname(file)) ?? file]]));
    return (name, from) => {
      const candidates = [dirname(from), ...this.shared].map((folder) =>
        /^([a-z]:)?[/\\]/i.test(name) ? name : join(folder, name.replaceAll('\\', '/')),
      );
      const also = reach.get(from);
      const path = candidates.find(
        (each) => this.mayInclude(each, submission, also) && statSync(each).isFile(),
      );
      if (path === undefined && BUILT_IN.test(name)) return undefined;
      // One message for a file that is missing and one that is forbidden, so that it gives nothing away.
      if (path === undefined)
        throw new PagewalkError(
          'data',
          `cannot include ${name}: it is not in the submission or in a -I folder` +
            (statSync(submission).isFile() ? '; a submission of several files is a folder' : ''),
        );
      const real = realPath(path) ?? path;
      const source = known.get(real) ?? { name: path, text: readInput(real, MAX_SOURCE_BYTES) };
      known.set(real, source);
      if (also) reach.set(source.name, also);
      return source;
    };
  }

  /** A fresh copy of the `--files` folder, without what the submission may not see. */
  files(folder: string, submission: string): FileStore {
    const view = privateView(new HostFolder(folder));
    const isOpen = (...names: string[]): boolean =>
      this.isOpen(resolve(folder, ...names), submission);
    return {
      ...view,
      list: (name) => view.list?.(name)?.filter((entry) => isOpen(name, entry)),
      resolve: (typed) => {
        const name = view.resolve(typed);
        return name !== undefined && isOpen(name) ? name : undefined;
      },
    };
  }

  /** The submission that most closely holds a real path. */
  private ownerOf(real: string): string | undefined {
    const parent = dirname(real);
    return this.owners.get(real) ?? (parent === real ? undefined : this.ownerOf(parent));
  }
}
