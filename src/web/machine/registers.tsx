import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { hex } from '../../support/format.js';
import { classes } from '../widgets.js';
import type { Moments } from './props.js';

/** Small numbers read best in decimal, and addresses in hexadecimal. */
const FORMATS = {
  auto: (value: number) => (Math.abs(value) < 0x400000 ? `${value}` : hex(value)),
  hex: (value: number) => hex(value),
  decimal: (value: number) => `${value}`,
};

/** Every register at once. */
export function Registers({ now, before }: Moments): JSX.Element {
  const [format, setFormat] = useState<keyof typeof FORMATS>('auto');
  const old = new Map(before?.pid === now.pid ? before?.registers : []);
  return (
    <div class="rows" tabIndex={0} role="group" aria-label="Registers">
      <dl class="registers">
        {now.registers.map(([name, value]) => (
          <div
            class={classes((old.get(name) ?? value) !== value && 'changed', value === 0 && 'zero')}
            title={`${hex(value)} = ${value}`}
          >
            <dt>${name}</dt>
            <dd>{FORMATS[format](value)}</dd>
          </div>
        ))}
      </dl>
      <div class="choices" role="group" aria-label="Show values as">
        {(Object.keys(FORMATS) as (keyof typeof FORMATS)[]).map((name) => (
          <button aria-pressed={name === format} onClick={() => setFormat(name)}>
            {name}
          </button>
        ))}
      </div>
    </div>
  );
}
