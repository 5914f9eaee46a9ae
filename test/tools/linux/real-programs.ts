/**
 * BusyBox, Lua and SQLite as static MIPS executables, for the tool tests and the benchmark. Debian's
 * packages come from the machine's own apt sources, into a cache outside the work tree. Nothing is
 * installed, so this does not need root.
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pagewalk-tests');
const PACKAGES = ['busybox-static', 'liblua5.4-dev', 'libsqlite3-dev'];
const ZIG = 'zig=0.15.2';

/** Where Debian's cross compiler keeps the shared C library and its loader. */
export const SYSROOT = '/usr/mipsel-linux-gnu';

function execute(folder, tool, ...args) {
  execFileSync(tool, args, { cwd: folder, stdio: 'pipe' });
}

/** The cache's folder `name`. `fill` makes it the first time, and nobody sees it half made. */
function cached(name, fill) {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** The packages' files. apt keeps its lists of mipsel packages apart from the machine's own. */
export function debianFiles() {
  return cached('mipsel', (folder) => {
    const work = join(folder, 'apt');
    mkdirSync(join(work, 'partial'), { recursive: true });
    const options = [
      'APT::Architecture=mipsel',
      'APT::Architectures=mipsel',
      'Acquire::Languages=none',
      `Dir::State::Lists=${work}`,
      'Dir::State::Status=/dev/null',
      `Dir::Cache=${work}`,
    ].flatMap((option) => ['-o', option]);
    execute(work, 'apt-get', ...options, '-qq', 'update');
    execute(work, 'apt-get', ...options, '-qq', 'download', ...PACKAGES);
    for (const file of readdirSync(work))
      if (file.endsWith('.deb')) execute(work, 'dpkg-deb', '--extract', file, folder);
    rmSync(work, { recursive: true });
  });
}

/** Links `name`.c, which is in `place`, with one of the packages' libraries. */
function linked(place, name, library) {
  const source = fileURLToPath(new URL(`${place}/${name}.c`, import.meta.url));
  const version = createHash('sha256').update(readFileSync(source)).digest('hex').slice(0, 12);
  const built = cached(`${name}-${version}`, (folder) => {
    const usr = join(debianFiles(), 'usr');
    const headers = [`-I${usr}/include`, `-I${usr}/include/mipsel-linux-gnu`];
    const libraries = [`-L${usr}/lib/mipsel-linux-gnu`, `-l${library}`, '-lm'];
    const flags = ['-O2', '-static', '-o', name, ...headers, source, ...libraries];
    execute(folder, 'mipsel-linux-gnu-gcc', ...flags);
  });
  return join(built, name);
}

/** Each of these gives an executable's path. BusyBox's first argument names the tool. */
export const busybox = () => join(debianFiles(), 'bin/busybox');

/** Runs the script that its argument names, or else its standard input. */
export const lua = () => linked('.', 'lua', 'lua5.4');

/** Runs the SQL on its standard input, in the database that its argument names or in memory. */
export const sqlite = () => linked('../../../c', 'sqlite', 'sqlite3');

/** The folder that holds `zig`, which builds against musl: one on the PATH, or else conda-forge's. */
export function zigFolder() {
  const folderOf = (tool) =>
    process.env.PATH.split(delimiter).find((folder) => existsSync(join(folder, tool)));
  const own = folderOf('zig');
  if (own) return own;
  // An environment has its own path written into it, so it cannot be made elsewhere and moved.
  const prefix = join(CACHE, ZIG.replace('=', '-'));
  const finished = join(prefix, 'finished');
  if (!existsSync(finished)) {
    if (!folderOf('micromamba'))
      throw new Error('the musl tests need zig on the PATH, or micromamba to install it with');
    rmSync(prefix, { recursive: true, force: true });
    mkdirSync(CACHE, { recursive: true });
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    execute(CACHE, 'micromamba', 'create', '--yes', '--quiet', '--prefix', prefix, ...channel, ZIG);
    writeFileSync(finished, '');
  }
  return join(prefix, 'bin');
}
