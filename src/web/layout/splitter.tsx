import type { JSX } from 'preact';

/** Of two neighbours' room, the least that either may have, and what one key moves. */
const SHARE = { least: 0.1, step: 0.03 };

interface Props {
  readonly label: string;
  /** Whether its neighbours are side by side. */
  readonly across: boolean;
  /** How much of their room the first one has. */
  readonly share: number;
  /** Without a share, back to the layout's own. */
  onMove(share?: number): void;
}

function neighbour(
  splitter: Element,
  way: 'previousElementSibling' | 'nextElementSibling',
): DOMRect {
  let part = splitter[way];
  while (part?.hasAttribute('hidden')) part = part[way];
  return (part ?? splitter).getBoundingClientRect();
}

/** The gap between two parts of the page, to drag or to move with the arrow keys. */
export function Splitter({ label, across, share, onMove }: Props): JSX.Element {
  const moveTo = (next: number): void =>
    onMove(Math.max(SHARE.least, Math.min(1 - SHARE.least, next)));
  return (
    <div
      class="splitter"
      role="separator"
      aria-label={label}
      aria-orientation={across ? 'vertical' : 'horizontal'}
      aria-valuenow={Math.round(100 * share)}
      tabIndex={0}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (!currentTarget.hasPointerCapture(pointerId)) return;
        const { left, top } = neighbour(currentTarget, 'previousElementSibling');
        const { right, bottom } = neighbour(currentTarget, 'nextElementSibling');
        moveTo(across ? (clientX - left) / (right - left) : (clientY - top) / (bottom - top));
      }}
      onDblClick={() => onMove()}
      onKeyDown={(event) => {
        const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
        if (!direction) return;
        event.preventDefault();
        moveTo(share + direction * SHARE.step);
      }}
    />
  );
}
