import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { recall, remember } from '../state/saved-work.js';

/** The program's share of the page's width, in percent. */
const SHARE = { least: 20, usual: 28, most: 65, step: 3 };

/** The edge of the program's column, to drag or to move with the arrow keys. */
export function Splitter(): JSX.Element {
  const [share, setShare] = useState(() => Number(recall('width')) || SHARE.usual);
  const moveTo = (percent: number): void =>
    setShare(Math.max(SHARE.least, Math.min(SHARE.most, percent)));
  useLayoutEffect(() => {
    document.body.style.setProperty('--program-width', `${share}%`);
    remember('width', share);
  }, [share]);
  return (
    <div
      class="splitter"
      role="separator"
      aria-label="Width of the program"
      aria-orientation="vertical"
      aria-valuenow={Math.round(share)}
      tabIndex={0}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX }) => {
        if (currentTarget.hasPointerCapture(pointerId)) moveTo((100 * clientX) / innerWidth);
      }}
      onDblClick={() => moveTo(SHARE.usual)}
      onKeyDown={(event) => {
        const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (!direction) return;
        event.preventDefault();
        moveTo(share + direction * SHARE.step);
      }}
    />
  );
}
