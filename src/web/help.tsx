import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from './widgets.js';

const KEYS = [
  ['→ or Page Down', "One step: an instruction, or one step of the kernel's work"],
  ['← or Page Up', 'One step back'],
  ['Shift → and Shift ←', 'A whole instruction, forwards and back'],
  ['N', 'The next line of source, past any call'],
  ['F and Shift F', 'The next fault, and the one before'],
  ['R, or Ctrl Enter anywhere', 'Run or pause'],
  ['Shift R', 'Back to the last breakpoint'],
  ['Home', 'Restart, and forget what was typed as input'],
  ['F9 in the editor', 'Set or clear a breakpoint'],
  ['Ctrl Space in the editor', 'Complete an instruction, a register or a label'],
  ['Ctrl F in the editor', 'Find and replace'],
  ['F1 in the editor', 'Explain the word at the cursor'],
  ['Esc, then Tab', 'Leave the editor'],
];

export function Help(): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button class="quiet" onClick={() => setOpen(true)}>
        Help
      </button>
      {isOpen && (
        <Dialog title="Using the workbench" onClose={() => setOpen(false)}>
          <div class="prose" tabIndex={0}>
            <p>
              Write a MIPS program on the left, and step through it on a machine with too little
              memory. <mark>Yellow</mark> marks what the last move changed. Click a line's number
              for a breakpoint. The red number beside a line counts its faults.
            </p>
            <p>
              An entry of a page table has the bits <b>D</b>irty, <b>A</b>ccessed (the use bit),{' '}
              <b>US</b>er mode, <b>W</b>ritable and <b>P</b>resent. Point at an instruction, a
              register or a system call in the editor to learn what it does.
              <b> View</b> has layouts for writing and for lecturing.
            </p>
            <dl class="keys">
              {KEYS.map(([keys, effect]) => (
                <>
                  <dt>{keys}</dt>
                  <dd>{effect}</dd>
                </>
              ))}
            </dl>
            <p>
              Everything runs in this browser, which also keeps your work. Nothing is sent anywhere.
            </p>
          </div>
        </Dialog>
      )}
    </>
  );
}
