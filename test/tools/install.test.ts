/** The package as users get it: packed once from a git URL, installed as the README says, and run on several Nodes. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ROOT, workspace } from '../cli/installed.js';

const INSTALL_TIMEOUT = 900_000;
const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'pagewalk-install-')));
const source = join(scratch, 'source');
const call = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the working tree, with nothing built. */
beforeAll(() => {
  const files = call(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((name) => name && fs.existsSync(join(ROOT, name))))
    fs.cpSync(join(ROOT, file), join(source, file));
  call(source, 'git', 'init', '--quiet');
  call(source, 'git', 'add', '.');
  call(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--quiet',
    '-m',
    'Snapshot',
  );
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

const project = join(scratch, 'my project');
const prefix = join(scratch, 'global prefix');
const globalBin = join(prefix, 'bin/pagewalk');
const install = (cwd, ...what) => call(cwd, 'npm', 'install', '--prefer-offline', ...what);

/** The README's own commands, with a prefix of their own. Then the same file goes into a project. */
beforeAll(() => {
  const [, commands] = /```sh\n(npm pack [^]*?)```/.exec(
    fs.readFileSync(join(ROOT, 'README.md'), 'utf8'),
  );
  execFileSync('sh', ['-ec', commands.replace('URL', pathToFileURL(source))], {
    cwd: scratch,
    env: { ...process.env, npm_config_prefix: prefix, npm_config_prefer_offline: 'true' },
    stdio: 'pipe',
  });
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  install(project, join(scratch, /\S+\.tgz/.exec(commands)[0]));
}, INSTALL_TIMEOUT);

it('takes under 35 MB of disk, with all that it depends on', () => {
  const kibibytes = parseInt(call(prefix, 'du', '-sk', '.'));
  expect(kibibytes * 1024).toBeLessThan(35e6);
});

/** The oldest Node of each series that `engines` allows, and the newest with long-term support. */
const OTHER_NODES = ['20.19.0', '22.12.0', '26'];

describe.each(['this', ...OTHER_NODES])('on %s Node', (version) => {
  let node = process.execPath;

  beforeAll(() => {
    if (version === 'this') return;
    // npm's `node` package takes its binaries from these.
    const name = `node-${process.platform}-${process.arch}`;
    const folder = join(scratch, `node-${version}`);
    install(scratch, '--prefix', folder, '--ignore-scripts', `${name}@${version}`);
    node = join(folder, 'node_modules', name, 'bin/node');
    expect(call(scratch, node, '--version')).toContain(`v${version}`);
  }, INSTALL_TIMEOUT);

  it('runs every command', () => {
    const { pagewalk, json, read } = workspace({}, globalBin, node);
    const succeeds = (line, input) => {
      const { status, stdout, stderr } = pagewalk(line, { input });
      expect(status, `${line}\n${stderr}`).toBe(0);
      return stdout;
    };
    succeeds('examples --copy own');
    expect(read('own/c/pagewalk.h')).toBe(read('c/pagewalk.h'));
    expect(succeeds('run own/hello.s --html run.html')).toBe('Hello, world!\n');
    expect(read('run.html')).toContain('<svg');
    succeeds('asm own/hello.s -o hello.elf');
    expect(succeeds('run hello.elf')).toBe('Hello, world!\n');
    expect(succeeds('config')).toContain('frames = 256');
    expect(json('trace --refs "A B C A" --frames 2 --policy fifo').results[0].faults).toBe(4);
    const { runs } = json(
      'sweep own/belady.s --pin-text --frames 3,4 --policy fifo,own/plugins/policy.ts --workers 2',
    );
    expect(
      runs.filter(({ policy }) => policy.name === 'fifo').map(({ faults }) => faults.zeroFill),
    ).toEqual([9, 10]);
    expect(runs.filter(({ policy }) => policy.name === 'spare-dirty')).toHaveLength(2);
    expect(json('run own/bits.s --tracking own/plugins/tracking.ts --check').tracking).toBe(
      'guess-dirty',
    );
    expect(succeeds('debug own/hello.s', 'continue\n')).toContain('Hello, world!');
    const task = 'own/assignments/policy';
    expect(succeeds(`grade ${task} --expect ${task}/expect.toml --case 1`)).toContain('0/4');
    succeeds('ui --export site');
    expect(read('site/index.html')).toContain('<script');
  });

  it('serves the workbench', async () => {
    const server = workspace({}, globalBin, node).start('ui --port 0');
    try {
      const [said] = await Promise.race([once(server.stdout, 'data'), once(server.stderr, 'data')]);
      const page = await fetch(/http:\/\/127\.0\.0\.1:\d+\S*/.exec(said)[0]);
      expect(await page.text()).toContain('<script');
    } finally {
      server.kill();
    }
  });

  it('has a typed library that does what its page says, and that plug-ins can import', () => {
    const [, example] = /```js\n([^]*?)```/.exec(
      fs.readFileSync(join(ROOT, 'docs/library.md'), 'utf8'),
    );
    const promised = [...example.matchAll(/\); \/\/ (.*)/g)]
      .map(([, line]) => `${line}\n`)
      .join('');
    fs.writeFileSync(join(project, 'example.mjs'), example);
    expect(call(project, node, 'example.mjs')).toBe(promised);

    const wrong =
      '// @ts-expect-error: there is no such setting\nrun(image, { settings: { farmes: 1 } });\n';
    fs.writeFileSync(
      join(project, 'typed.ts'),
      example.replace(/(const settings = .*);/, '$1 as const;') + wrong,
    );
    fs.writeFileSync(
      join(project, 'mine.ts'),
      "import { BUILT_IN_TRACKING } from 'pagewalk';\nexport default { ...BUILT_IN_TRACKING.mips, name: 'mine' };\n",
    );
    for (const name of ['policy.ts', 'tracking.ts'])
      fs.cpSync(join(ROOT, 'plugins', name), join(project, name));
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
    call(
      project,
      process.execPath,
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      ...flags,
      'typed.ts',
      'mine.ts',
      'policy.ts',
      'tracking.ts',
    );
    const report = call(
      project,
      node,
      join(project, 'node_modules/.bin/pagewalk'),
      'run',
      join(ROOT, 'asm-examples/bits.s'),
      '--tracking',
      'mine.ts',
      '--check',
      '--json',
      '-',
    );
    expect(JSON.parse(report)).toMatchObject({ tracking: 'mine', config: { mmu: 'mips' } });
  });
});
