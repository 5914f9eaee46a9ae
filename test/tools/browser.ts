/** The workbench, built and served, in one of Debian's browsers. */
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { readSite } from '../../src/cli/ui/action.js';
import { serve } from '../../src/cli/ui/server.js';
import { encodeLink } from '../../src/debugger/link.js';
import { readWorkspace } from '../../src/debugger/workspace.js';
import { ROOT } from '../cli/installed.js';

/** Only a test that fails waits this long, however busy the machine is. */
const PATIENCE = { timeout: 90_000 };

export const linkTo = (parts) => encodeLink(readWorkspace(parts, 'test'));

/** What axe-core finds in a page as it now is, and calls serious or critical. */
export async function seriousFindings(page) {
  const axe = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
  if (await page.evaluate(() => !window.axe)) await page.evaluate(fs.readFileSync(axe, 'utf8'));
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ target, any }) => `${id} ${target} ${any[0]?.message}`),
    );
}

/** What a person can do and see in one tab. */
export function personAt(page) {
  const text = async (selector) => (await page.locator(selector).allTextContents()).join('|');
  const click = (name) => page.getByRole('button', { name, exact: true }).click();
  return {
    page,
    text,
    click,
    tab: (name) => page.getByRole('tab', { name, exact: true }).click(),
    field: (label) => page.getByLabel(label, { exact: true }),
    sees: (selector, wanted) => expect.poll(() => text(selector), PATIENCE).toMatch(wanted),
    async keys(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    /** Types over all that is in the editor. */
    async write(source) {
      await page.getByLabel('Source', { exact: true }).click();
      await page.keyboard.press('Control+a');
      await page.keyboard.type(source);
    },
    async choose(menu, item) {
      await click(menu);
      await page.getByRole('dialog').getByRole('button', { name: item }).click();
    },
    /** What "Link" gives. */
    async link() {
      await click('Link');
      const field = page.getByRole('textbox', { name: 'Link' });
      await expect.poll(() => field.inputValue(), PATIENCE).toMatch('#v2.');
      return field.inputValue();
    },
    /** The name and the text of the file that a button saves. */
    async save(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), click(name)]);
      return [download.suggestedFilename(), fs.readFileSync(await download.path(), 'utf8')];
    },
    open: (files) =>
      page.locator('header > [type=file]').setInputFiles(
        Object.entries(files).map(([name, contents]) => ({
          name,
          mimeType: 'application/octet-stream',
          buffer: Buffer.from(contents),
        })),
      ),
  };
}

/** For the tests of one file. `site.url` is known once they start. */
export function useWorkbench(
  launch = () => chromium.launch({ executablePath: '/usr/bin/chromium' }),
) {
  const site = { folder: fs.mkdtempSync(join(tmpdir(), 'pagewalk-web-')), url: '' };
  let browser, server;

  beforeAll(async () => {
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build-web.ts', site.folder], {
      cwd: ROOT,
    });
    ({ server, url: site.url } = await serve(readSite(site.folder, ''), 0));
    browser = await launch();
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
    fs.rmSync(site.folder, { recursive: true });
  });

  /** A browser that has never seen the page. The test fails on any error or outside request. */
  async function visit(address = site.url, { before, ...options } = {}) {
    const context = await browser.newContext({
      viewport: { width: 1366, height: 768 },
      ...options,
    });
    context.setDefaultTimeout(PATIENCE.timeout);
    const complaints = [];
    context.on('weberror', (error) => complaints.push(error.error().message));
    context.on(
      'console',
      (message) => message.type() === 'error' && complaints.push(message.text()),
    );
    context.on('request', (request) => {
      if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url()))
        complaints.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    await before?.(context);
    const newTab = async (to = site.url) => {
      const page = await context.newPage();
      await page.goto(to);
      return { ...personAt(page), newTab };
    };
    return newTab(address);
  }

  return { site, visit };
}
