/** The workbench in Debian's Chromium, used as a person would use it. */
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { readSite } from '../../src/cli/ui/action.js';
import { serve } from '../../src/cli/ui/server.js';
import { encodeLink } from '../../src/debugger/link.js';
import { readWorkspace } from '../../src/debugger/workspace.js';
import { ROOT, workspace } from '../cli/installed.js';

const folder = fs.mkdtempSync(join(tmpdir(), 'pagewalk-web-'));
const PATIENCE = { timeout: 30_000 };
let browser, server, url;

beforeAll(async () => {
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build-web.ts', folder], {
    cwd: ROOT,
  });
  ({ server, url } = await serve(readSite(folder, ''), 0));
  browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
});

afterAll(async () => {
  await browser?.close();
  server?.close();
  fs.rmSync(folder, { recursive: true });
});

const linkTo = (parts) => encodeLink(readWorkspace(parts, 'test'));
const count = (number) => number.toLocaleString('en-US');

/** A browser that has never seen the page. The test fails on any error or outside request. */
async function visit(address = url) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  const page = await context.newPage();
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('request', (request) => {
    if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url()))
      complaints.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(address);
  const text = async (selector) => (await page.locator(selector).allTextContents()).join('|');
  return {
    page,
    text,
    click: (name) => page.getByRole('button', { name, exact: true }).click(),
    tab: (name) => page.getByRole('tab', { name, exact: true }).click(),
    field: (label) => page.getByLabel(label, { exact: true }),
    sees: (selector, wanted) => expect.poll(() => text(selector), PATIENCE).toMatch(wanted),
    async keys(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
  };
}

it('opens from a disk, and walks through a fault and back by keyboard', async () => {
  const { sees, keys, page } = await visit(pathToFileURL(join(folder, 'index.html')).href);
  await sees('.current-line', 'main:');
  await keys('ArrowRight', 'ArrowRight');
  await sees('.steps .current', 'Trap to the kernel');
  // The fourth fault finds all three frames used, so the hand clears them and takes frame 0.
  await keys('f', 'f', 'f', 'ArrowRight', 'ArrowRight');
  await sees('.steps .current', 'Choose a victimframe 0');
  await sees('.bits code', '0x10012028|0001000000|0000010010|000000101000');
  await sees('.clock .key', 'hand at 1');
  await sees('.card.focus .name', 'code');
  await sees('.fault-gutter span:visible', /^1\|1\|1$/);
  expect(await page.locator('.flag.used.on').count()).toBe(0);
  await keys('ArrowLeft');
  await sees('.steps .current', 'Locate the page');
  expect(await page.locator('.flag.used.on.flipped').count()).toBe(3);
  await keys('Shift+F', 'Shift+F');
  await sees('.current-line', '# b');
  expect(
    await page.evaluate(() =>
      [...document.querySelectorAll('html, .machine')].some(
        (box) => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth,
      ),
    ),
  ).toBe(false);
});

it('edits, mends an error, stops at a breakpoint, and keeps it all over a reload and a link', async () => {
  const { page, sees, click, field, keys } = await visit();
  await field('Source').fill('main: li $a0, 7\nsw $a0, 0($sp)\nli $v0, 1\nsyscal');
  await sees('.diagnostics', /Line 4 .*did you mean syscall/);
  await sees('.cm-lintRange-error', 'syscal');
  await keys('Control+End', 'l', 'ArrowUp', 'F9');
  await sees('.narration', 'Next:');
  await field('MMU').selectOption('mips');
  await click('Next fault');
  await sees('.narration', 'TLBL goes to the general handler');
  await click('Back');
  await sees('.narration', 'refill handler');

  await page.reload();
  await click('Link');
  const friend = await visit(await page.getByRole('textbox', { name: 'Link' }).inputValue());
  await friend.sees('.narration', 'Next:');
  expect(await friend.field('MMU').inputValue()).toBe('mips');
  await friend.click('Run');
  await friend.sees('.narration', 'Breakpoint.');
  await friend.sees('.current-line', 'li $v0, 1');
  await friend.click('Run');
  await friend.sees('.console pre', /^7$/);
});

it('counts what the command line counts, in each mode and in the comparison', async () => {
  const { sees, click, field, page, tab } = await visit();
  const { json } = workspace();
  await click('Examples');
  await page.getByRole('button', { name: /^hot-cold\.s/ }).click();
  const totals = [];
  for (const mmu of ['hardware', 'emulated', 'mips']) {
    const { instructions, tlb, faults, paging, cycles } = json(
      `run hot-cold.s --frames 24 --pin-text --mmu ${mmu}`,
    );
    const others = Object.values(faults).reduce((sum, each) => sum + each) - faults.major;
    await field('MMU').selectOption(mmu);
    await sees('.narration', 'Press Step');
    await click('Run');
    await sees(
      '.counts dd',
      [instructions, tlb.misses, faults.major, others, paging.evictions, paging.writeBacks]
        .map(count)
        .join('|'),
    );
    await sees('.time .key', ` ${count(cycles.total)} cycles`);
    totals.push(count(cycles.total));
  }
  await tab('Compare MMUs');
  await sees('.comparison td', ['total cycles', ...totals].join('|'));
});

it('takes input once, and takes output back with the timeline', async () => {
  const source = 'main: li $v0, 5\nsyscall\nadd $a0, $v0, $v0\nli $v0, 1\nsyscall';
  const { sees, click, field } = await visit(`${url}#${await linkTo({ source })}`);
  await click('Run');
  await field('Input').fill('21');
  await field('Input').press('Enter');
  await sees('.console pre', /^21\n42$/);
  await field('Timeline').press('Home');
  await sees('.console pre', /^$/);
  await field('Timeline').press('End');
  await sees('.console pre', /^21\n42$/);
});

it('can pause endless output, with thousands of frames', async () => {
  const source =
    'main: li $a0, 4096\nli $v0, 9\nsyscall\nsw $v0, 0($v0)\nli $s0, 3000\nagain: li $v0, 1\nsyscall\naddiu $s1, $s1, 1\nblt $s1, $s0, main\nb again';
  const settings = { frames: '4096', 'limits.output': '64MiB' };
  const { sees, click, text, page } = await visit(`${url}#${await linkTo({ source, settings })}`);
  await click('Run');
  await sees('.console .note', 'Earlier output');
  await click('Pause');
  await sees('.run', 'Run');
  // Its code, and 3,000 pages of heap.
  expect(await text('.clock .sum')).toBe('3,001 filled|3,001 used|3,000 dirty');
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

it("draws Belady's anomaly, and says what is wrong with a string", async () => {
  const { sees, tab, field } = await visit();
  await tab('Reference strings');
  await sees('caption', /^fifo, 3 frames: 9 faults\|lru, 3 frames: 10 faults/);
  await field('Frames in the tables').selectOption('4');
  await sees('caption', /^fifo, 4 frames: 10 faults/);
  await field('References').fill('A:q');
  await sees('.curves .problem', 'References:1:');
});

it('opens and saves a file, and loses no work to an example or a damaged link', async () => {
  const { sees, click, page } = await visit();
  const source = 'main: nop # café\n';
  const buffer = Buffer.from(`\ufeff${source.replace('\n', '\r\n')}`, 'utf16le');
  await page
    .locator('[type=file]')
    .setInputFiles({ name: 'mine.s', mimeType: 'text/plain', buffer });
  await sees('.cm-line', 'café');
  await page.goto(`${url}#v1.AAAA`);
  await sees('.notice', 'This link is damaged');
  await click('Examples');
  await page.getByRole('button', { name: /^hello\.s/ }).click();
  await page.reload();
  await click('Examples');
  await page.getByRole('button', { name: /^mine\.s/ }).click();
  const [download] = await Promise.all([page.waitForEvent('download'), click('Save')]);
  expect([download.suggestedFilename(), fs.readFileSync(await download.path(), 'utf8')]).toEqual([
    'mine.s',
    source,
  ]);
});

it('opens on the program that came with the page, and then on edits to it', async () => {
  const own = await serve(
    readSite(folder, await linkTo({ name: 'lab.s', source: 'main: nop' })),
    0,
  );
  onTestFinished(() => void own.server.close());
  const { sees, field, page, click } = await visit(own.url);
  await sees('.cm-line', /^main: nop$/);
  await field('Source').fill('main: nop # mine');
  await page.reload();
  await sees('.cm-line', '# mine');
  await click('Examples');
  await page.getByRole('button', { name: /^Original/ }).click();
  await sees('.cm-line', /^main: nop$/);
});

it("keeps users' text as text, and explains bad settings", async () => {
  const tag = '<img id=x src=x>';
  const source = `.data\ns: .asciiz "${tag}"\n.text\nmain: la $a0, s\nli $v0, 4\nsyscall`;
  const { sees, click, page, tab, field } = await visit(
    `${url}#${await linkTo({ name: tag, source, settings: { policy: tag } })}`,
  );
  await sees('.narration', `Unknown policy "${tag}"`);
  await click('All settings');
  await field('disk.latency').fill('soon');
  await field('disk.latency').press('Enter');
  await sees('.setting .problem', 'it must be a time');
  await click('Reset all');
  await click('Close');
  await click('Run');
  await sees('.console pre', tag);
  await tab('Procs');
  await sees('.rows td', tag);
  expect(await page.locator('#x').count()).toBe(0);
});
