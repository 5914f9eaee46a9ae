import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { CoprocessorRegister } from '../../debugger/inspect/coprocessors.js';
import { hex } from '../../support/format.js';
import { javaText } from '../../support/real-text.js';
import { Choices, classes, Panel } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';
import type { Moments } from './props.js';

/** Small numbers read best in decimal, and addresses in hexadecimal. */
const FORMATS = {
  auto: (value: number) => (Math.abs(value) < 0x400000 ? `${value}` : hex(value)),
  hex: (value: number) => hex(value),
  decimal: (value: number) => `${value}`,
};

const FLOAT_FORMATS = ['single', 'double', 'bits'] as const;

interface Entry {
  readonly name: string;
  readonly text: string;
  readonly title: string;
}

function List({ now, old = now }: { now: Entry[]; old?: Entry[] }): JSX.Element {
  const widest = Math.max(15, ...now.map(({ name, text }) => name.length + text.length + 1));
  return (
    <dl class="registers" style={{ columnWidth: `${widest}ch` }}>
      {now.map(({ name, text, title }, i) => (
        <div
          class={classes(
            (old.at(i)?.text ?? text) !== text && 'changed',
            /^0(x0+|\.0)?$/.test(text) && 'zero',
          )}
          title={title}
        >
          <dt>{name}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

function rawEntry({ name, bits, meaning }: CoprocessorRegister): Entry {
  return { name, text: hex(bits), title: meaning };
}

function floatEntries(
  { floatRegisters: all }: Snapshot,
  format: (typeof FLOAT_FORMATS)[number],
): Entry[] {
  const { buffer } = Int32Array.from(all.slice(0, 32), ({ bits }) => bits);
  const reals = format === 'double' ? new Float64Array(buffer) : new Float32Array(buffer);
  const stride = format === 'double' ? 2 : 1;
  return all.flatMap((register, number) => {
    const entry = { ...rawEntry(register), name: number < 32 ? `$${register.name}` : 'FCSR' };
    if (format === 'bits' || number >= 32) return entry;
    return number % stride ? [] : { ...entry, text: javaText(reals[number / stride], format) };
  });
}

function FloatRegisters({ now, before }: Moments): JSX.Element {
  const [chosen, setFormat] = useState<(typeof FLOAT_FORMATS)[number]>();
  const format = chosen ?? (now.usesDoubles ? 'double' : 'single');
  return (
    <>
      <h3>Floating point</h3>
      <List now={floatEntries(now, format)} old={before && floatEntries(before, format)} />
      <Choices
        label="Show floating point as"
        names={FLOAT_FORMATS}
        chosen={format}
        onChoose={setFormat}
      />
    </>
  );
}

function SideBySide({ now, show }: { now: Snapshot; show(value: number): string }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">Register</th>
          <th scope="col">Process {now.pid}</th>
          <th scope="col">Process {now.beside?.pid}</th>
        </tr>
      </thead>
      <tbody>
        {now.registers.map(([name, value], i) => {
          const other = now.beside?.registers[i][1] ?? value;
          return (
            <tr class={classes(other !== value && 'current')}>
              <td>${name}</td>
              <td>{show(value)}</td>
              <td>{show(other)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

/** Every register at once. */
export function Registers({ now, before: last }: Moments): JSX.Element {
  const [format, setFormat] = useState<keyof typeof FORMATS>('auto');
  const before = last?.pid === now.pid ? last : undefined;
  const show = FORMATS[format];
  const entries = ({ registers }: Snapshot): Entry[] =>
    registers.map(([name, value]) => ({
      name: `$${name}`,
      text: show(value),
      title: `${hex(value)} = ${value}`,
    }));
  const names = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
  return (
    <div class="rows" tabIndex={0} role="group" aria-label="Registers">
      {now.beside ? (
        <SideBySide now={now} show={show} />
      ) : (
        <List now={entries(now)} old={before && entries(before)} />
      )}
      <Choices label="Show values as" names={names} chosen={format} onChoose={setFormat} />
      {now.exceptionRegisters.length > 0 && (
        <>
          <h3>Coprocessor 0</h3>
          <List
            now={now.exceptionRegisters.map(rawEntry)}
            old={before?.exceptionRegisters.map(rawEntry)}
          />
        </>
      )}
      {now.floatRegisters.length > 0 && <FloatRegisters now={now} before={before} />}
    </div>
  );
}

/** What a TLB handler works with: its two registers, and coprocessor 0. */
export function HandlerRegisters({ now, before }: Moments): JSX.Element {
  const { isRunning, registers = [] } = now.handler ?? {};
  const meanings = registers.filter(({ name }) => /^Entry|^Cause/.test(name));
  const state = <span class="key">{isRunning ? 'in the handler' : 'as the handler left it'}</span>;
  return (
    <Panel
      title="Coprocessor 0"
      class={classes('coprocessor', !isRunning && 'resting')}
      aside={state}
    >
      <List now={registers.map(rawEntry)} old={before?.handler?.registers.map(rawEntry)} />
      <p class="legend">
        {meanings.map(({ name, meaning }) => (
          <span>
            <b>{name}</b> {meaning}
          </span>
        ))}
      </p>
    </Panel>
  );
}
