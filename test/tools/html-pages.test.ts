/** The pages of run, trace and sweep, as Chromium draws them. */
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { recordHtml } from '../../src/cli/run/recorders.js';
import { System } from '../../src/system/system.js';
import { imageOf, WALK } from '../analysis/programs.js';
import { pagewalk, useScratchFolder } from '../cli/in-process.js';
import { seriousFindings } from './browser.js';

const PLUGIN = './<b>&amp;.js';
let browser;

useScratchFolder();
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});
afterAll(() => browser?.close());

/** Runs in the page. */
function inspect() {
  const overlap = (a, b) =>
    a.left + 1 < b.right && b.left + 1 < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const faults = [...document.querySelectorAll('svg')].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].filter((label) => label.textContent);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const isBad = (box, i) =>
      box.left < frame.left ||
      box.right > frame.right ||
      boxes.slice(0, i).some((other) => overlap(box, other));
    return labels.filter((_, i) => isBad(boxes[i], i)).map((label) => label.textContent);
  });
  return {
    clippedOrOverlapping: faults,
    injected: document.querySelectorAll('script, img, b').length,
    tooWide: document.documentElement.scrollWidth > window.innerWidth,
    charts: [...document.querySelectorAll('svg')].map((svg) => svg.ariaLabel),
    text: document.body.textContent,
  };
}

async function open(path) {
  const page = await browser.newPage({ viewport: { width: 900, height: 900 }, offline: true });
  const problems = [];
  page.on('request', (request) => request.url().endsWith(path) || problems.push(request.url()));
  page.on('console', (message) => problems.push(message.text()));
  await page.goto(pathToFileURL(path).href);
  const found = await page.evaluate(inspect);
  expect(found).toMatchObject({ clippedOrOverlapping: [], injected: 0, tooWide: false });
  expect(problems).toEqual([]);
  expect(await seriousFindings(page)).toEqual([]);
  return found;
}

test("a run's page", async () => {
  const system = new System(imageOf(WALK, { PAGES: 40 }), { copies: 2, settings: { frames: 30 } });
  const recorder = await recordHtml(system, 'run.html', [], 'pagewalk run "<b>.s"');
  system.run();
  await recorder.finish(system.report());
  const { charts, text } = await open('run.html');
  expect(charts).toEqual([
    'Where the time went',
    'Use of the CPU and the disk by each process',
    'Pages against time, with faults marked',
    'Fault rate',
    'Working set',
    'Hand speed',
    'Faults by the time that they took',
    "The parts of a fault's time",
    'References by page',
  ]);
  expect(text).toContain('</text><script>alert(1)</script> {a} $&');
  expect(text).toMatch(/2 processes.*CPU.*Disk.*pid 2/s);
  expect(text).toContain('# <img src=x onerror=alert(1)>');
});

test("a trace's page", async () => {
  writeFileSync(PLUGIN, 'export default { create: () => ({ victim: () => 0 }) };');
  const policies = `fifo,lru,min,clock,enhanced-clock,nth-chance:n=1..3,two-hand,${PLUGIN}`;
  await pagewalk(
    `trace --generate zipf:writes=0.2 --frames 1..64:x2 --policy ${policies} --html trace.html`,
  );
  const { charts, text } = await open('trace.html');
  expect(charts).toHaveLength(3);
  expect(text).toContain(PLUGIN);
  expect(text).toContain('Frames of memory (log scale)');
});

test("a sweep's page", async () => {
  writeFileSync('<b>.s', WALK);
  await pagewalk('sweep <b>.s --frames 1..9 --mmu mips,hardware --workers 1 --html sweep.html');
  const { charts, text } = await open('sweep.html');
  expect(charts[0]).toBe('Major faults against frames');
  expect(text).toContain('FAILED: 1 frame cannot');
});
