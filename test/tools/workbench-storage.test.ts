/** No version of a user's text vanishes, in a real browser. */
import { expect, it, onTestFinished } from 'vitest';
import { readSite } from '../../src/cli/ui/action.js';
import { serve } from '../../src/cli/ui/server.js';
import FIRST from '../cases/workbench-v1.json';
import { linkTo, useWorkbench } from './browser.js';

const { site, visit } = useWorkbench();

it('opens and saves a file, and loses no work to an example or a damaged link', async () => {
  const { sees, click, page, open, save } = await visit();
  const source = 'main: nop # café\n';
  const buffer = Buffer.from(`\ufeff${source.replace('\n', '\r\n')}`, 'utf16le');
  await open({ 'mine.s': buffer });
  await sees('.cm-line', 'café');
  await page.goto(`${site.url}#v1.AAAA`);
  await sees('.notice', 'This link is damaged');
  await click('Examples');
  await page.getByRole('button', { name: /^hello\.s/ }).click();
  await page.reload();
  await click('Examples');
  await page.getByRole('button', { name: /^mine\.s/ }).click();
  await click('Save');
  expect(await save('mine.s')).toEqual(['mine.s', source]);
});

it('opens on the program that came with the page, and then on edits to it', async () => {
  const own = await serve(
    readSite(site.folder, await linkTo({ name: 'lab.s', source: 'main: nop' })),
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

it('keeps the edits of a closed tab when an older tab changes a setting', async () => {
  const older = await visit();
  await older.field('Source').fill('main: nop # older');
  const newer = await older.newTab();
  await newer.sees('.cm-line', '# older');
  await newer.field('Source').fill('main: nop # newer');
  await newer.page.close();
  await older.field('MMU').selectOption('mips');
  await older.page.goto(`${site.url}#${await linkTo({ source: 'main: nop # linked' })}`);
  await older.sees('.cm-line', '# linked');
  await older.page.close();

  const last = await older.newTab();
  await last.click('Examples');
  await last.sees('.menu .bar span', /# older\|.*# newer$/);
  await last.click(/# newer$/);
  await last.sees('.cm-line', '# newer');
});

it('keeps an edited file when one of the same name comes from the disk', async () => {
  const { open, sees, field, choose, tab } = await visit();
  const text = `${'# A line that both have.\n'.repeat(9)}N = `;
  await open({ 'n.inc': `${text}1` });
  await sees('.cm-line', 'N = 1');
  await field('Source').fill(`${text}2`);
  await open({ 'n.inc': `${text}3` });
  await sees('.cm-line', 'N = 3');
  await choose('Examples', /2 files/);
  await tab('n.inc');
  await sees('.cm-line', 'N = 2');
});

it('says when storage is full, keeps the text over a reload, and stores it once there is room', async () => {
  const { page, field, sees, click, choose, newTab } = await visit();
  await field('Source').fill(`main: nop # ${'large '.repeat(1000)}`);
  await choose('Examples', /^New/);
  await page.evaluate(() => {
    for (let size = 2 ** 22; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler ${size}`, 'x'.repeat(size));
      } catch {
        // The next is smaller.
      }
    }
  });
  await field('Source').fill(`main: nop # ${'precious '.repeat(100)}`);
  await sees('.notice', 'storage is full');
  const asked = [];
  page.on('dialog', (dialog) => void (asked.push(dialog.type()), dialog.accept()));
  await page.reload();
  await sees('.cm-line', '# precious');
  expect(asked).toEqual(['beforeunload']);
  await click('Examples');
  await click('Delete first-fault.s');
  await click('Delete for good');
  await sees('.notice', /^$/);
  const other = await newTab();
  await other.choose('Examples', /# precious/);
  await other.sees('.cm-line', '# precious');
});

it('opens the link and the saved work of version 1 whole', async () => {
  const own = await serve(readSite(site.folder, JSON.parse(FIRST.localStorage.start).value), 0);
  onTestFinished(() => void own.server.close());
  const before = (context) =>
    context.addInitScript((stored) => {
      if (location.protocol !== 'http:') return;
      for (const [name, value] of Object.entries(stored))
        localStorage.setItem(`pagewalk:/:${name}`, value);
    }, FIRST.localStorage);
  const saved = await visit(own.url, { before });
  for (const { sees, click } of [saved, await visit(`${site.url}#${FIRST.link}`)]) {
    await sees('.cm-line', /# café.*# edited/);
    await sees('.cm-lineNumbers .breakpoint', '6');
    // Each of two copies stops at the breakpoint, and then prints N + EXTRA.
    for (let i = 0; i < 2; i++) {
      await click('Run');
      await sees('.narration', new RegExp(`process ${i + 1}Breakpoint`));
    }
    await click('Run');
    await sees('.console pre', /42.*42/s);
  }
  expect(await saved.page.locator('html').getAttribute('class')).toContain('dark');
  const splitter = saved.page.getByRole('separator', { name: 'Width of Program' });
  expect(await splitter.getAttribute('aria-valuenow')).toBe('34');
  await saved.click('Examples');
  await saved.sees('.menu .bar span', /second draft\|.*first draft$/);
});
