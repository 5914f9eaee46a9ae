import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Send } from '../state/workers.js';
import { classes, Panel } from '../widgets.js';
import type { Snapshot } from '../worker/snapshot.js';

/** What the program has printed and read up to this moment, and a line for more input. */
export function Console({ now, send }: { now?: Snapshot; send: Send }): JSX.Element {
  const output = useRef<HTMLPreElement>(null);
  const input = useRef<HTMLInputElement>(null);
  const isWaiting = now?.activity === 'input';
  const parts = now?.console ?? [];
  useLayoutEffect(
    () => output.current?.scrollTo(0, output.current.scrollHeight),
    [parts.length, parts.at(-1)?.text, now?.warnings.length, isWaiting],
  );
  useLayoutEffect(() => (isWaiting ? input.current?.focus() : undefined), [isWaiting]);
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    if (event.key !== 'Enter' || event.isComposing) return;
    event.preventDefault();
    send({ type: 'input', text: `${event.currentTarget.value}\n` });
    event.currentTarget.value = '';
  };
  // A text box would join pasted lines into one.
  const onPaste = (event: ClipboardEvent & { currentTarget: HTMLInputElement }): void => {
    const text = (event.clipboardData?.getData('text') ?? '').replace(/\r\n?/g, '\n');
    if (!text.includes('\n')) return;
    event.preventDefault();
    send({ type: 'input', text: event.currentTarget.value + text.replace(/\n?$/, '\n') });
    event.currentTarget.value = '';
  };
  return (
    <Panel title="Console" class={classes('console', isWaiting && 'waiting')}>
      <pre ref={output} tabIndex={0} role="log" aria-label="Output">
        {parts.map(({ stream, text }) => (
          <span class={stream}>{text}</span>
        ))}
        {now?.warnings.map((text) => (
          <span class="warning">
            <b>Warning:</b> {text}
          </span>
        ))}
      </pre>
      {isWaiting && (
        <div class="bar">
          <input
            ref={input}
            aria-label="Input"
            placeholder="Type a line, then press Enter"
            onKeyDown={onKeyDown}
            onPaste={onPaste}
          />
          <button onClick={() => send({ type: 'input' })}>End input</button>
        </div>
      )}
    </Panel>
  );
}
