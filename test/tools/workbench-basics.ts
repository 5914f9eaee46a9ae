/** What must work in every browser. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';

export function testBasics({ site, visit }) {
  it('opens from a disk, and walks through a fault and back by keyboard', async () => {
    const { sees, keys, page } = await visit(pathToFileURL(join(site.folder, 'index.html')).href);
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
        [...document.querySelectorAll('html, .board')].some(
          (box) => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth,
        ),
      ),
    ).toBe(false);
  });

  it('edits, mends an error, stops at a breakpoint, and keeps it all over a reload and a link', async () => {
    const { page, sees, click, field, keys, write, link } = await visit();
    await write('main: li $a0, 7\nsw $a0, 0($sp)\nli $v0, 1\nsyscal');
    await sees('.diagnostics', /Line 4 .*did you mean syscall/);
    await sees('.cm-lintRange-error', 'syscal');
    await keys('Control+End', 'l', 'Escape', 'ArrowUp', 'F9');
    await sees('.narration', 'Next:');
    await field('MMU').selectOption('mips');
    await click('Next fault');
    await sees('.narration', 'TLBL goes to the general handler');
    await click('Back');
    await sees('.narration', 'refill handler');

    await page.reload();
    const friend = await visit(await link());
    await friend.sees('.narration', 'Next:');
    expect(await friend.field('MMU').inputValue()).toBe('mips');
    await friend.click('Run');
    await friend.sees('.narration', 'Breakpoint.');
    await friend.sees('.current-line', 'li $v0, 1');
    await friend.click('Run');
    await friend.sees('.console pre', /^7$/);
  });

  it('runs a policy that is edited in the page', async () => {
    const { sees, field, click, write } = await visit();
    await field('Policy').selectOption('your own…');
    await sees('.cm-line', 'spare-dirty');
    await write('export default { create: () => ({ victim: (): number => 9 }) };');
    await click('Run');
    await sees('.narration', 'Policy policy.ts chose frame 9');
  });
}
