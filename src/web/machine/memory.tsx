import type { JSX } from 'preact';
import { hex } from '../../support/format.js';
import { asSentence, classes, Field, IconButton, useSize } from '../widgets.js';
import type { Looking } from './props.js';

/** In rem: the room that four words to a row need, with their text. */
const WIDE = 32;

function textOf(word: number | undefined): string {
  if (word === undefined) return '    ';
  const bytes = [0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff);
  return String.fromCharCode(...bytes).replace(/[^ -~]/g, '·');
}

/** Words of the process's memory, from an address that the user chooses. */
export function Memory({ now, before, view, onLook }: Looking): JSX.Element {
  const { start, words, landmarks, problem } = now.memory;
  const [box, width] = useSize();
  const perRow = width >= WIDE ? 4 : 2;
  const old = before?.pid === now.pid ? before?.memory : undefined;
  const cell = (word: number | undefined, address: number): JSX.Element => (
    <td
      class={classes(
        (old?.words[(address - old.start) / 4] ?? word) !== word && 'changed',
        address === now.translation.address - (now.translation.address % 4) && 'current',
        word === 0 && 'zero',
      )}
      title={word === undefined ? undefined : `${hex(address)}: ${word}`}
    >
      {word !== undefined && hex(word).slice(2)}
    </td>
  );
  const rows = Array.from({ length: words.length / perRow }, (_, i) => ({
    address: start + 4 * perRow * i,
    values: words.slice(perRow * i, perRow * (i + 1)),
  })).filter(({ values }) => values.some((word) => word !== undefined));
  const turn = (pages: number): void => onLook({ memory: hex(start + pages * 4 * words.length) });
  return (
    <>
      <div class="bar finder" ref={box}>
        <Field
          label="Address to show"
          placeholder="Address or label"
          value={view.memory ?? ''}
          invalid={!!problem}
          onCommit={(memory) => onLook({ memory })}
        />
        {landmarks.map(([name, memory]) => (
          <button class="quiet" onClick={() => onLook({ memory })}>
            {name}
          </button>
        ))}
        <IconButton icon="back" label="Lower addresses" onClick={() => turn(-1)} />
        <IconButton icon="step" label="Higher addresses" onClick={() => turn(1)} />
      </div>
      <div class="rows" key={view.memory} tabIndex={0} role="group" aria-label="Words of memory">
        {problem && <p class="nothing problem">{asSentence(problem)}</p>}
        {rows.length === 0 && <p class="nothing">The process has no memory at {hex(start)}.</p>}
        <table class="dump">
          <tbody>
            {rows.map(({ address, values }) => (
              <tr>
                <th scope="row">{hex(address)}</th>
                {values.map((word, i) => cell(word, address + 4 * i))}
                <td>{values.map(textOf).join('')}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}
