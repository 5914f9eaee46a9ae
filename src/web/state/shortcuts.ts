import { useLayoutEffect } from 'preact/hooks';

/** Actions by key, written as `F`, `Shift+ArrowRight` or `Ctrl+Enter`. */
export type Shortcuts = Readonly<Record<string, (() => void) | undefined>>;

/** Nothing for a key that whatever has the focus needs. */
function shortcutOf(event: KeyboardEvent): string {
  const { key, target } = event;
  if (event.defaultPrevented || event.altKey || document.querySelector('dialog[open]')) return '';
  if (event.ctrlKey || event.metaKey) return `Ctrl+${key}`;
  if (target instanceof Element && target.closest('input, select, textarea, .cm-editor')) return '';
  return (event.shiftKey ? 'Shift+' : '') + (key.length === 1 ? key.toUpperCase() : key);
}

/** A list or a slider that was set with the mouse lets go of the keys, so that → steps again. */
function releaseAfterPointer(): void {
  let byPointer = false;
  addEventListener('pointerdown', () => (byPointer = true));
  addEventListener('keydown', () => (byPointer = false), { capture: true });
  addEventListener('change', ({ target }) => {
    if (byPointer && target instanceof HTMLElement && target.matches('select, [type=range]'))
      target.blur();
  });
}

export function useShortcuts(shortcuts: Shortcuts): void {
  useLayoutEffect(releaseAfterPointer, []);
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const action = shortcuts[shortcutOf(event)];
      if (action) event.preventDefault();
      action?.();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}
