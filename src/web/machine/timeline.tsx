import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../support/format.js';
import type { Send } from '../state/workers.js';
import type { Snapshot } from '../worker/snapshot.js';

const WIDTH = 1000;
const HEIGHT = 24;
const COLUMNS = 125;
/** The positions that one press of an arrow key moves, at least: one step of the kernel. */
const LEAST_STRIDE = 6;

/** Faults by column, across the known run. */
function columns(counts: Float64Array, { start, end, width }: Snapshot['timeline']): number[] {
  const sums = new Array<number>(COLUMNS).fill(0);
  counts.forEach((count, bucket) => {
    const column = Math.floor(((bucket * width - start) / Math.max(1, end - start)) * COLUMNS);
    sums[Math.max(0, Math.min(COLUMNS - 1, column))] += count;
  });
  return sums;
}

/** The run as far as it is known, with a bar wherever it faults. Drag it to go there. */
export function Timeline({ now, send }: { now: Snapshot; send: Send }): JSX.Element {
  const { timeline } = now;
  const { start, end } = timeline;
  const [dragged, setDragged] = useState<number>();
  const position = dragged ?? now.position;
  const [major, other] = [columns(timeline.major, timeline), columns(timeline.other, timeline)];
  const tallest = Math.max(1, ...major.map((count, i) => count + other[i]));
  const bars = (counts: number[]): string =>
    counts
      .map((count, i) =>
        count > 0
          ? `M${((i + 0.5) * WIDTH) / COLUMNS} ${HEIGHT}v-${4 + (count / tallest) * (HEIGHT - 8)}`
          : '',
      )
      .join('');
  const onKeyDown = (event: KeyboardEvent): void => {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    // A seek goes to the first moment at or after its position, so a short one back would not move.
    if ((end - start) / COLUMNS < 4 * LEAST_STRIDE)
      send({ type: direction < 0 ? 'back' : 'forward', distance: 'moment' });
    else send({ type: 'seek', position: now.position + (direction * (end - start)) / COLUMNS });
  };
  return (
    <div
      class="timeline"
      title="The run so far. Red bars are major faults, and grey bars are other faults."
    >
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
        <rect
          width={Math.max(0, (position - start) / Math.max(1, end - start)) * WIDTH}
          height={HEIGHT}
        />
        <path class="other" d={bars(other.map((count, i) => (count > 0 ? count + major[i] : 0)))} />
        <path class="major" d={bars(major)} />
      </svg>
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={plural(now.figures.instructions, 'instruction')}
        min={start}
        max={end}
        value={position}
        onKeyDown={onKeyDown}
        onInput={(event) => {
          setDragged(event.currentTarget.valueAsNumber);
          send({ type: 'seek', position: event.currentTarget.valueAsNumber });
        }}
        onChange={() => setDragged(undefined)}
        onPointerUp={() => setDragged(undefined)}
      />
    </div>
  );
}
