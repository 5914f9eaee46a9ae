import { once } from 'node:events';
import { request } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { serve } from '../../src/cli/ui/server.js';
import { decodeLink } from '../../src/debugger/link.js';
import { assembleWorkspace } from '../../src/debugger/workspace-machine.js';
import { workspace } from './installed.js';

async function servePage() {
  const { server, url } = await serve(new Map([['index.html', Buffer.from('page')]]), 0);
  onTestFinished(() => void server.close());
  const status = async (options) => {
    const [response] = await once(request(url, { agent: false, ...options }).end(), 'response');
    return response.resume().statusCode;
  };
  return { server, status };
}

it('serves its own files on loopback, and nothing else', async () => {
  const { server, status } = await servePage();
  expect(server.address().address).toBe('127.0.0.1');
  expect(await status({ path: '/?a' })).toBe(200);
  expect(await status({ path: '/../package.json' })).toBe(404);
  expect(await status({ method: 'POST' })).toBe(405);
  expect(await status({ headers: { host: 'course.invalid' } })).toBe(403);
});

it('says when its port is taken', async () => {
  const { server } = await servePage();
  await expect(serve(new Map(), server.address().port)).rejects.toThrow(
    'it is in use; choose another',
  );
});

it('serves the built workbench', async () => {
  const child = workspace().start('ui --port 0');
  onTestFinished(() => void child.kill());
  const [url] = /http:\S+/.exec(String(await once(child.stdout, 'data')));
  const script = await fetch(`${url}workbench.js`);
  expect([script.status, script.headers.get('content-type')]).toEqual([
    200,
    'text/javascript; charset=utf-8',
  ]);
  expect(await script.text()).toContain('first-fault.s');
});

it('exports a page that carries a program, its includes and its settings', async () => {
  const source = '.include "n.inc"\nmain: nop # "></script>\n';
  const { pagewalk, read } = workspace({
    'lab/a.s': Buffer.from(`\ufeff${source}`, 'utf16le'),
    'lab/n.inc': 'N = 1',
  });
  const line = 'ui lab/a.s --export site/1 --frames 8 --preset ssd --set disk.latency=5ms -D N=2';
  expect([pagewalk(line).status, pagewalk(line).status]).toEqual([0, 0]);
  const [, link] = /name="pagewalk-start" content="([\w.-]+)"/.exec(read('site/1/index.html'));
  const start = await decodeLink(link);
  expect(start).toMatchObject({
    files: [
      { name: 'a.s', text: source },
      { name: 'n.inc', role: 'include', text: 'N = 1' },
    ],
    defines: { N: '2' },
  });
  expect(start.settings).toEqual({ preset: 'ssd', frames: '8', 'disk.latency': '5ms' });
  expect(read('site/1/licenses.txt')).toMatch(/@codemirror\/view.*echarts/s);
});

it('exports an executable with its source and a plug-in, and none of their folders', async () => {
  const { pagewalk, read } = workspace({ 'lab/a.c': 'int a;', 'lab/mine.ts': '// mine' });
  pagewalk('asm hello.s -o lab/a.elf');
  expect(pagewalk('ui lab/a.elf lab/a.c --policy lab/mine.ts:n=2 --export site').status).toBe(0);
  const [, link] = /name="pagewalk-start" content="([\w.-]+)"/.exec(read('site/index.html'));
  const { files, settings } = await decodeLink(link);
  expect(files.map(({ name, role }) => `${name} ${role}`)).toEqual([
    'a.elf executable',
    'a.c c',
    'mine.ts policy',
  ]);
  expect(settings).toEqual({ policy: './mine.ts:n=2' });
});

it('exports a handler with what it includes, and the arguments of the program', async () => {
  const { pagewalk, read } = workspace({
    'lab/h.s': '.include "kernel.inc"\n.include "mine.inc"\n.ktext VECTOR\nj page_fault',
    'lab/mine.inc': 'VECTOR = 0x80000000',
  });
  expect(pagewalk('ui hello.s --handler lab/h.s --env A=b --export site -- -n 5').status).toBe(0);
  const start = await decodeLink(/content="(v2[\w.-]+)"/.exec(read('site/index.html'))[1]);
  expect(start).toMatchObject({ args: ['-n', '5'], env: ['A=b'] });
  expect(assembleWorkspace(start)).toMatchObject({ handler: { name: 'h.s' }, diagnostics: [] });
});

it.each([
  ['--export course', 64, 'is some other page'],
  ['big.s --export site', 65, 'limit of 1,000,000 characters'],
  ['hello.s course/hello.s --export site', 64, 'two files are called hello.s'],
  ['--frames 3 --export site', 64, 'name a FILE'],
  ['--port 70000', 64, 'up to 65535'],
])('refuses ui %s', (flags, status, message) => {
  const { pagewalk, read } = workspace({
    'course/index.html': 'mine',
    'big.s': '\n'.repeat(1_000_001),
    'course/hello.s': '',
  });
  expect(pagewalk(`ui ${flags}`)).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
  expect(read('course/index.html')).toBe('mine');
});
