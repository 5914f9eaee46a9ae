/** The workbench in Debian's Chromium, used as a person would use it. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { ROOT, workspace } from '../cli/installed.js';
import { linkTo, seriousFindings, useWorkbench } from './browser.js';
import { testBasics } from './workbench-basics.js';

const { site, visit } = useWorkbench();
const count = (number) => number.toLocaleString('en-US');

testBasics({ site, visit });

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
  const { sees, click, field } = await visit(`${site.url}#${await linkTo({ source })}`);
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
  const { sees, click, text, page } = await visit(
    `${site.url}#${await linkTo({ source, settings })}`,
  );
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

it("keeps users' text as text, and explains bad settings", async () => {
  const tag = '<img id=x src=x>';
  const source = `.data\ns: .asciiz "${tag}"\n.text\nmain: la $a0, s\nli $v0, 4\nsyscall`;
  const { sees, click, page, tab, field } = await visit(
    `${site.url}#${await linkTo({ name: tag, source, settings: { policy: tag } })}`,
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
  await tab('Regions');
  await sees('.rows td', tag);
  expect(await page.locator('#x').count()).toBe(0);
});

it('says what it guessed of a pasted trace, and can be told otherwise', async () => {
  const { sees, tab, field } = await visit();
  await tab('Reference strings');
  await field('References').fill('R 0100\nW 0432\nR 0101\nR 0612');
  await sees('.curves p', /taken as hexadecimal.*--radix 10/);
  await field('References').page().getByText('How to read a pasted trace', { exact: true }).click();
  await field('--radix').fill('10');
  await field('--page-size').fill('100');
  await field('--page-size').press('Enter');
  await sees('.curves .key', '4 references to 3 pages');
});

it('completes, explains and finds, and shows machine code, registers and memory', async () => {
  const { page, sees, choose, field, keys, click } = await visit();
  await choose('View', /^Writing/);
  await field('Source').fill('.data\nn: .word 0\n.text\nmain: li $t0, 0x41424344\n');
  await page.keyboard.type('sw $t0, n\nsysc');
  await sees('.cm-completionLabel', /^syscall/);
  await keys('Tab', 'Home', 'Enter', 'ArrowUp');
  await page.keyboard.type('li $v0, 10');
  // By hand: lui is opcode 0x0f, and $t0 is register 8.
  await sees(
    '.code-gutter .cm-gutterElement div div',
    /^00400000 {2}3c084142 {2}lui \$t0, 0x4142\|/,
  );
  await page.locator('.asm-mnemonic', { hasText: 'syscall' }).hover();
  await sees('.term', 'exit  system call 10');
  await keys('Control+f');
  await page.keyboard.type('$t0');
  await sees('.cm-searchMatch', /^\$t0\|\$t0$/);
  for (let i = 0; i < 4; i++) await click('Instruction');
  await sees('.dump tr:first-child td', /^41424344\|.*DCBA/);
  await sees('.registers div', '$t00x41424344');
  for (const name of ['$zero', '$ra', '$pc'])
    expect(await isInView(page.locator('.registers dt', { hasText: name }))).toBe(true);
});

function isInView(locator) {
  return locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
}

it('resizes, hides and enlarges panels, and remembers how', async () => {
  const { page, sees, click } = await visit(site.url, { viewport: { width: 1920, height: 1080 } });
  const widthOf = async (selector) => (await page.locator(selector).boundingBox())?.width ?? 0;
  await sees('.narration', 'Next:');
  await page.evaluate(() => document.fonts.ready);
  const line = page.locator('.asm-comment').first();
  const column = (await line.boundingBox()).width / (await line.textContent()).length;
  expect((await widthOf('.cm-content')) / column).toBeGreaterThan(80);

  const { x, y } = await page.getByRole('separator', { name: 'Width of Program' }).boundingBox();
  await page.mouse.move(x + 3, y + 200);
  await page.mouse.down();
  await page.mouse.move(960, y + 200);
  await page.mouse.up();
  await click('Hide Tables');
  await page.reload();
  await sees('.narration', 'Next:');
  expect(Math.abs((await widthOf('.of-source')) - 950)).toBeLessThan(10);
  expect(await page.locator('.inspector').count()).toBe(0);
  await click('Enlarge Frames');
  expect(await widthOf('.of-clock')).toBeGreaterThan(1880);
  await click('Shrink Frames');
  expect(await widthOf('.of-clock')).toBeLessThan(600);
});

it.each([820, 390])(
  'opens a link at its step, with nothing clipped at %i pixels',
  async (width) => {
    const maker = await visit();
    await maker.sees('.narration', 'Next:');
    await maker.keys('f', 'f', 'f', 'f', 'ArrowRight', 'ArrowRight');
    await maker.sees('.steps .current', 'Choose a victim');
    const viewport = { width, height: 800 };
    const { page, sees, click, tab, choose, field } = await visit(await maker.link(), { viewport });
    const clipped = () =>
      page.evaluate(() =>
        [
          ...document.querySelectorAll(
            'html, .panel, .rows td, .narration p, .path *, .steps li, .cm-scroller, .counts div',
          ),
        ]
          .filter((box) => box.clientWidth > 0 && box.scrollWidth > box.clientWidth + 1)
          .map((box) => `${box.className}: ${box.textContent.slice(0, 40)}`),
      );
    await sees('.steps .current', 'Choose a victimframe 0');
    await page.locator('.totals').scrollIntoViewIfNeeded();
    await click('Step');
    await sees('.steps .current', 'Unmap the victim');
    expect(await page.evaluate(() => scrollY)).toBeGreaterThan(100);
    expect(await isInView(page.locator('.narration p'))).toBe(true);
    expect(await clipped()).toEqual([]);
    await choose('Examples', /^worker\.s/);
    await field('MMU').selectOption('your own…');
    await sees('.coprocessor', 'EPC');
    await click('Run');
    await sees('.narration', 'ended with status 0');
    await tab('Pages');
    await sees('.rows td', 'input+4K');
    expect(await clipped()).toEqual([]);
    await choose('Examples', /^bits\.s/);
    await tab('Compare MMUs');
    await sees('.comparison td', 'total cycles');
    expect(await clipped()).toEqual([]);
    await tab('Reference strings');
    await sees('caption', 'fifo');
    expect(await clipped()).toEqual([]);
  },
);

it('links several files, stops in any of them, and names the one with an error', async () => {
  const { open, sees, tab, click, field, keys } = await visit();
  await open({
    'double.s': '.globl double\ndouble: add $a0, $a0, $a0\njr $ra',
    'macros.asm': '.macro print\nli $v0, 1\nsyscall\n.end_macro\nN = 21',
    'main.s': '.include "macros.asm"\nmain: li $a0, N\njal double\nprint',
  });
  await sees('.source [role=tab]', 'main.s|double.s|macros.asm');
  await tab('double.s');
  await field('Source').click();
  await keys('Control+End', 'F9', 'x');
  await tab('main.s');
  await sees('.diagnostics', 'double.s Line 3');
  await click(/^double.s Line 3/);
  await keys('Control+z');
  await sees('.narration', 'Next:');
  await tab('main.s');
  await click('Run');
  await sees('.current-line', 'jr $ra');
  await click('Run');
  await sees('.console pre', /^42$/);
});

it('runs an executable, in its source where that is given and else in its disassembly', async () => {
  const text = 'main: li $a0, 7\nli $v0, 1\nsyscall';
  const elf = writeElf(assemble({ name: 'work/seven.c', text }));
  const { open, sees, click } = await visit();
  await open({ seven: elf });
  await sees('.current-line', '00400000  24040007  addiu $a0, $zero, 7');
  await open({ 'seven.c': 'int a = 7;\nprint(a);\n}' });
  await sees('.current-line', 'int a = 7;');
  await click('Instruction');
  await sees('.current-line', 'print(a);');
  await click('Run');
  await sees('.console pre', /^7$/);
});

it('steps through compiled C by its lines, with its arguments, and says what a file lacks', async () => {
  const source = `#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  int n = atoi(argv[1]);
  n *= 6;
  printf("%s%d %s\\n", argv[2], n, getenv("UNIT"));
}`;
  const { folder } = workspace({ 'six.c': source });
  const compiled = (...flags) => {
    execFileSync('mipsel-linux-gnu-gcc', [...flags, '-o', 'six', 'six.c'], { cwd: folder });
    return readFileSync(join(folder, 'six'));
  };
  const { open, sees, click, field, keys, page } = await visit();
  await open({ six: compiled('-g') });
  await sees('.narration', 'link it with -static');
  await open({ six: compiled('-static'), 'six.c': source });
  await sees('.diagnostics', 'compile it with -g');
  await open({ six: compiled('-static', '-g') });
  await sees('.diagnostics', 'add six.c');
  await open({ 'six.c': source });
  await sees('.cm-line', 'atoi(argv[1])');
  await click('All settings');
  for (const [name, text] of Object.entries({ arguments: '7 "n = "', environment: 'UNIT=pages' })) {
    await field(name).fill(text);
    await keys('Enter');
  }
  await click('Close');
  await sees('.narration', 'in __start');
  await click('Line');
  await sees('.current-line', 'int main');
  await page.locator('.cm-lineNumbers .cm-gutterElement', { hasText: /^4$/ }).click();
  await click('Run');
  await sees('.narration', /Breakpoint.* in main/);
  await sees('.current-line', 'atoi');
  await click('Line');
  await sees('.current-line', 'n *= 6');
  await click('Run');
  await sees('.console pre', /^n = 42 pages\n$/);
  await click('Save');
  await sees('.command', "run six --env UNIT=pages -- 7 'n = '");
});

it('opens on C that the command has compiled, with its own headers', async () => {
  const { pagewalk, path } = workspace({
    'lab/echo.c':
      '#include <stdio.h>\n#include "n.h"\nint main(int c, char **v) { printf("%s %d", v[1], N + M); }',
    'lab/n.h': '#define N 40',
  });
  expect(pagewalk('ui lab/echo.c -D M=2 --export site -- is').stderr).toBe('');
  const { sees, click } = await visit(pathToFileURL(path('site/index.html')).href);
  await sees('.source [role=tab]', /^echo\|echo.c\|n.h$/);
  await sees('.cm-line', 'printf');
  await click('Run');
  await sees('.console pre', /^is 42$/);
});

it('edits a TLB handler, follows it in a link, and counts what the command line counts', async () => {
  const maker = await visit();
  await maker.choose('Examples', /^hello\.s/);
  await maker.field('MMU').selectOption('your own…');
  await maker.sees('.cm-line', 'kernel.inc');
  await maker.choose('Examples', /^bits\.s/);
  await maker.sees('.source [role=tab]', 'bits.s|handler.s');
  await maker.field('Stop on').selectOption('dirty-bit');
  await maker.click('Run');
  await maker.sees('.steps h2', 'This dirty-bit trap');
  await maker.click('Back');
  await maker.sees('.current-line', 'eret');

  const { sees, click, tab, field, write } = await visit(await maker.link());
  await sees('.current-line', 'eret');
  await sees('.actor', 'Handler');
  await sees('.rows tr.current', 'read, write');
  await click('Back');
  await sees('.current-line', 'tlbwi');
  await sees('.rows tr.current', /read$/);
  await sees('.coprocessor div', 'BadVAddr0x10010000');

  await tab('Compare MMUs');
  const { json } = workspace({ 'h.s': readFileSync(join(ROOT, 'handlers/full.s')) });
  const totals = ['--mmu mips', '--handler h.s'].map(
    (flags) => json(`run bits.s --frames 2 --pin-text ${flags}`).cycles.total,
  );
  await sees('.comparison td', new RegExp(`total cycles.*${totals.map(count).join('\\|')}$`));
  await tab('Machine');
  await write('.ktext 0x80000000\nlw $k0, 0x80001000\nerett');
  await sees('.diagnostics', /handler.s Line 3 .*did you mean eret/);
  await write('.ktext 0x80000000\nli $at, 1\neret');
  await click('Run');
  await sees('.narration', /handler.s:2: .*\$at/);
  await sees('.current-line', 'li $at, 1');
  await field('MMU').selectOption('mips');
  await click('Run');
  await sees('.narration', 'ended with status 0');
});

it("runs a link's code only once the reader allows it, a reload notwithstanding", async () => {
  const text = 'throw new Error(`it ran with ${typeof fetch} ${typeof postMessage}`);';
  const files = [
    { name: 'a.s', role: 'source', text: 'main: nop' },
    { name: 'p.js', role: 'policy', text, held: false },
  ];
  const link = await linkTo({
    files,
    settings: { policy: './p.js' },
    trace: { references: 'A B', policies: './p.js', frames: '1' },
  });
  const { page, sees, click, tab } = await visit(`${site.url}#${link}`);
  await sees('.narration', 'waits until you allow it');
  await page.reload();
  await tab('Reference strings');
  await sees('.curves .problem', 'waits until you allow it');
  await click('Read it');
  await sees('.cm-line', 'it ran');
  await click('Allow');
  await sees('.narration', 'it ran with undefined undefined');
});

it("saves the report, which is the command line's, and each chart", async () => {
  const { sees, click, save, tab, text } = await visit();
  await sees('.narration', 'Next:');
  await click('Save');
  const report = workspace().json((await text('.command')).replace('pagewalk ', ''));
  const saved = JSON.parse((await save(/report\.json/))[1]);
  expect([saved.cycles, saved.faults]).toEqual([report.cycles, report.faults]);
  expect(await save(/report\.html/)).toEqual([
    'first-fault-report.html',
    expect.stringMatching(/A run of first-fault.s.*<svg/s),
  ]);
  await click('Close');
  await click('Instruction');
  await sees('.card .name', 'code');
  expect((await save('Save Frames as a picture'))[1]).toMatch(/^<svg xmlns.*fill: rgb.*>code</s);
  expect((await save('Save Totals as a picture'))[1]).toMatch(/^<svg.*first-fault.s/s);
  await tab('Compare MMUs');
  expect((await save('Save chart'))[1]).toMatch(/^<svg.*emulated/s);
  await tab('Reference strings');
  expect((await save('Save chart'))[1]).toMatch(/^<svg.*fifo/s);
});

it('keeps the memory and the frames of a killed program in view', async () => {
  const source = '.data\nn: .word 0\n.text\nmain: li $t0, 0x2a\nsw $t0, n\nlw $t1, 0($zero)';
  const link = await linkTo({ source, settings: { frames: '3' } });
  const { sees, click, tab } = await visit(`${site.url}#${link}`);
  await click('Run');
  await sees('.whose', 'just before it was killed');
  await sees('.card .name', 'code|n');
  await tab('Memory');
  await sees('.dump td', /^0000002a/);
});

it('chooses a process, sets its parent beside it, and saves their chart', async () => {
  const { sees, click, choose, field, tab, save } = await visit();
  await choose('Examples', /^fork\.s/);
  await field('Stop on').selectOption('copy-on-write');
  await click('Run');
  await sees('.narration', 'process 2Breakpoint');
  await sees('.sharing-key text', 'shared|copy-on-write');
  await click(/^Process 1, fork.s/);
  await sees('.whose', 'Process 1');
  await field('Set beside').selectOption({ label: 'beside 2, its child' });
  await tab('Registers');
  await sees('.rows tr.current', '$pc');
  await click('Working sets');
  await sees('.lane-key', 'working set');
  expect((await save('Save Processes as a picture'))[1]).toMatch(/^<svg.*resident pages/s);
});

it("shows a policy's state, takes its parameters, and passes on the report's warning", async () => {
  const { sees, click, field, keys, tab } = await visit();
  await sees('.narration', 'Next:');
  await field('Policy').selectOption('two-hand');
  await click('Run');
  await sees('.actor', 'Ended');
  await sees('.clock .key', /leading hand at \d/);
  await field('Policy').selectOption('aging');
  await field('Parameters').fill('bits=3');
  await keys('Enter');
  await sees('.narration', 'Press Step');
  await click('Run');
  await sees('.actor', 'Ended');
  await sees('.policy code', /^( [01]{3}\|?){3}$/);
  await click('Examples');
  await click(/^hot-cold\.s/);
  await field('Policy').selectOption('aging');
  await field('Preset').selectOption('ssd');
  await click(/^All settings/);
  await field('paging.tick').fill('1s');
  await keys('Enter');
  await click('Close');
  await click('Run');
  await sees('.console .warning', /tick/);
  await tab('Reference strings');
  await sees('.step-table .state th', 'Oldest first');
  await click('working-set');
  await sees('caption', 'working-set: 5 faults');
});

it('follows the chosen dialect, and shows floating point once a program has some', async () => {
  const { sees, click, field, tab } = await visit();
  await tab('Registers');
  await sees('.inspector h3', /^$/);
  await field('Source').fill('.data\nx: .double 2.5\n.text\nmain: l.d $f12, x\nli $v0, 3\nsyscall');
  await click('Run');
  await sees('.registers div', '$f122.5');
  await field('Source').fill('.data\nx: .float 2.5\n.text\nmain: l.s $f12, x\nli $v0, 2\nsyscall');
  for (const [dialect, printed] of Object.entries({ spim: /^2\.50000000$/, mars: /^2\.5$/ })) {
    await click(/^All settings/);
    await field('dialect').selectOption(dialect);
    await click('Close');
    await click('Run');
    await sees('.console pre', printed);
  }
});

it.each(['light', 'dark'])(
  'gives axe-core nothing serious in the %s theme',
  async (colorScheme) => {
    const { page, sees, keys, click, tab, choose, field } = await visit(site.url, { colorScheme });
    const found = [];
    const check = async (where) =>
      found.push(...(await seriousFindings(page)).map((finding) => `${where}: ${finding}`));
    await sees('.narration', 'Next:');
    await keys('f', 'f', 'f', 'f', 'ArrowRight', 'ArrowRight');
    await sees('.steps .current', 'Choose a victim');
    await check('a fault');
    for (const dialog of ['Examples', 'All settings', 'View', 'Save', 'Help']) {
      await click(dialog);
      await check(dialog);
      await click('Close');
    }
    await choose('View', /^Writing/);
    await check('writing');
    await tab('Compare MMUs');
    await sees('.compare:not(.working) td', 'total cycles');
    await check('comparing');
    await tab('Reference strings');
    await sees('.trace:not(.working) caption', 'fifo');
    await check('reference strings');
    await tab('Machine');
    await choose('View', /^Paging/);
    await choose('Examples', /^fork\.s/);
    await field('Policy').selectOption('arc');
    await field('Frames').fill('8');
    await field('Stop on').selectOption('copy-on-write');
    await click('Run');
    await sees('.narration', 'Breakpoint');
    await check('two processes');
    await choose('Examples', /^bits\.s/);
    await field('MMU').selectOption('your own…');
    await field('Stop on').selectOption('handler');
    await click('Run');
    await sees('.actor', 'Handler');
    await check('a handler');
    await tab('bits.s');
    await field('Source').fill('main: syscal');
    await sees('.diagnostics', 'did you mean');
    await check('an error');
    expect(found).toEqual([]);
  },
);
