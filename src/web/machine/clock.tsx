/** The frames as a clock face: a card for each while they are few, and rings when they are many. */
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { clip } from '../../report/run/labels.js';
import { formatCount, plural } from '../../support/format.js';
import { classes, Panel } from '../widgets.js';
import type { ClockFace, Sector } from '../worker/clock-face.js';
import type { Moments } from './props.js';

const MOST_CARDS = 6;
const MOST_LABELLED = 32;
const CARD = { width: 122, height: 66 };
/** Inner and outer radii. Where pages are too many to label, the use bits take their room. */
const LABELLED_RINGS = { held: [112, 138], used: [94, 110], dirty: [76, 92] } as const;
const PLAIN_RINGS = { held: [131, 138], used: [101, 129], dirty: [76, 99] } as const;
const STATES: Readonly<Record<string, string>> = {
  reading: 'reading',
  evicting: 'leaving',
  pooled: 'pooled',
};

interface FaceProps {
  readonly face: ClockFace;
  readonly old: ClockFace;
  /** Whether pages need their process's number. */
  readonly showsPids: boolean;
}

/** `turn` is the share of a circle, clockwise from the top. */
function at(turn: number, radius: number): [number, number] {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

function describe({ first, frames, held, used, dirty, page, name, pids }: Sector): string {
  if (frames > 1)
    return `Frames ${first} to ${first + frames - 1}: ${held} filled, ${used} used, ${dirty} dirty`;
  return held
    ? `Frame ${first}: page ${page} (${name}) of process ${pids}, use ${used}, dirty ${dirty}`
    : `Frame ${first}: free`;
}

function Hand({ turn, from, to }: { turn: number; from: number; to: number }): JSX.Element {
  // It takes the short way round, and never unwinds as it passes the top.
  const turns = useRef(turn);
  turns.current = turn + Math.round(turns.current - turn + 0.01);
  return (
    <g class="hand" style={{ transform: `rotate(${turns.current}turn)` }}>
      <path d={`M0 ${-from}V${10 - to}`} />
      <path class="tip" d={`M0 ${-to}l7 14h-14z`} />
    </g>
  );
}

function Card({
  sector,
  old,
  isFocus,
  showsPids,
}: {
  sector: Sector;
  old: Sector;
  isFocus: boolean;
  showsPids: boolean;
}): JSX.Element {
  const { first, held, state = 'free', page, name = '', pids } = sector;
  const { width, height } = CARD;
  const bit = (kind: 'used' | 'dirty', word: string, x: number, wide: number): JSX.Element => (
    <g
      class={classes(
        'flag',
        kind,
        sector[kind] > 0 && 'on',
        sector[kind] !== old[kind] && 'flipped',
      )}
      transform={`translate(${x} 43)`}
    >
      <rect width={wide} height="17" rx="4" />
      <text x={wide / 2} y="12.3">
        {word}
      </text>
    </g>
  );
  return (
    <g
      class={classes(
        'card',
        state,
        isFocus && 'focus',
        (page !== old.page || pids !== old.pids) && 'new',
      )}
      transform={`translate(${-width / 2} ${-height / 2})`}
    >
      <title>{describe(sector)}</title>
      <rect width={width} height={height} rx="8" />
      <text class="number" x="8" y="15">
        frame {first}
      </text>
      <text class="number end" x={width - 8} y="15">
        {STATES[state] ?? (showsPids && held ? `pid ${clip(pids ?? '', 4)}` : '')}
      </text>
      {held ? (
        <>
          <text class={classes('name', name.length > 9 && 'long')} x="8" y="36">
            {clip(name, 14)}
          </text>
          <text class="page" x="7" y="55.5">
            {page}
          </text>
          {bit('used', 'used', 57, 29)}
          {bit('dirty', 'dirty', 88, 29)}
        </>
      ) : (
        <text class="vacant" x={width / 2} y="44">
          {state === 'reserved' ? 'taken' : 'free'}
        </text>
      )}
    </g>
  );
}

function Cards({ face, old, showsPids }: FaceProps): JSX.Element {
  const { frames, sectors, hands, focus } = face;
  const scale = frames <= 3 ? 1.1 : frames === 4 ? 1 : 0.92;
  const radius = frames === 3 ? 134 : frames <= 4 ? 122 : 129;
  // Three cards reach higher than they do low.
  const drop = frames === 3 ? 20 : 0;
  const reach = (turn: number): number => {
    const [x, y] = at(turn, 1).map(Math.abs);
    return radius - 5 - (scale / 2) * Math.min(CARD.width / x, CARD.height / y);
  };
  return (
    <g transform={`translate(0 ${drop})`}>
      <circle class="dial" r={radius} />
      {sectors.map((sector, i) => (
        <g transform={`translate(${at(i / frames, radius).join(' ')}) scale(${scale})`}>
          <Card sector={sector} old={old.sectors[i]} isFocus={i === focus} showsPids={showsPids} />
        </g>
      ))}
      {hands.map((hand) => (
        <Hand turn={hand / frames} from={0} to={reach(hand / frames)} />
      ))}
      {hands.length > 0 && <circle class="hub" r="6" />}
    </g>
  );
}

function wedge(from: number, to: number, inner: number, outer: number): string {
  const point = (turn: number, radius: number): string =>
    at(turn, radius)
      .map((each) => each.toFixed(1))
      .join(' ');
  return `M${point(from, outer)}A${outer} ${outer} 0 0 1 ${point(to, outer)}L${point(to, inner)}A${inner} ${inner} 0 0 0 ${point(from, inner)}z`;
}

/** Text along the outer ring, never upside down. */
function PageLabel({ turn, text }: { turn: number; text?: string }): JSX.Element {
  const flip = turn > 0.25 && turn < 0.75 ? 180 : 0;
  return (
    <text class="page" y="4" transform={`rotate(${turn * 360}) translate(0 -125) rotate(${flip})`}>
      {text}
    </text>
  );
}

function Rings({ face, old }: FaceProps): JSX.Element {
  const { frames, sectors, hands, focus } = face;
  const rings = frames <= MOST_LABELLED ? LABELLED_RINGS : PLAIN_RINGS;
  const gap = sectors.length > 64 ? 0 : 0.0015;
  const total = (kind: keyof typeof rings): string =>
    formatCount(sectors.reduce((sum, sector) => sum + sector[kind], 0));
  const tick = (frame: number): JSX.Element => {
    const text = formatCount(frame);
    const [x, y] = at(frame / frames, 153);
    return (
      <text class="number" x={x * (1 + (text.length - 1) / 50)} y={y + 4}>
        {text}
      </text>
    );
  };
  const drawSector = (sector: Sector, i: number): JSX.Element => {
    const [from, to] = [
      (sector.first - 0.5) / frames + gap,
      (sector.first + sector.frames - 0.5) / frames - gap,
    ];
    const was = old.sectors[i];
    const hasChanged =
      sector.held !== was.held ||
      sector.used !== was.used ||
      sector.dirty !== was.dirty ||
      sector.page !== was.page;
    const isFocus =
      focus !== undefined && focus >= sector.first && focus < sector.first + sector.frames;
    return (
      <g>
        <title>{describe(sector)}</title>
        {(['held', 'used', 'dirty'] as const).map((kind) => {
          const [inner, outer] = rings[kind];
          const filled = inner + ((outer - inner) * sector[kind]) / sector.frames;
          return (
            <>
              <path class="empty" d={wedge(from, to, inner, outer)} />
              {sector[kind] > 0 && <path class={kind} d={wedge(from, to, inner, filled)} />}
            </>
          );
        })}
        {hasChanged && <path class="moved" d={wedge(from, to, 139, 143)} />}
        {isFocus && <path class="focus" d={wedge(from, to, 75, 139)} />}
        {frames <= MOST_LABELLED && (
          <PageLabel
            turn={i / frames}
            text={sector.page?.slice(frames <= 12 ? 0 : frames <= 20 ? 2 : 4)}
          />
        )}
      </g>
    );
  };
  const ticks =
    frames <= MOST_LABELLED
      ? sectors.map(({ first }) => first)
      : [0, 1, 2, 3, 4, 5, 6, 7].map((i) => Math.round((i * frames) / 8));
  return (
    <g class="rings">
      {sectors.map(drawSector)}
      {ticks.map(tick)}
      {hands.map((hand) => (
        <Hand turn={hand / frames} from={52} to={76} />
      ))}
      <text class="sum" y="-16">
        {total('held')} filled
      </text>
      <text class="sum of-used" y="4">
        {total('used')} used
      </text>
      <text class="sum of-dirty" y="24">
        {total('dirty')} dirty
      </text>
    </g>
  );
}

export function Clock({ now, before }: Moments): JSX.Element {
  const face = now.clock;
  const props = {
    face,
    old: before?.clock.frames === face.frames ? before.clock : face,
    showsPids: now.pid !== undefined,
  };
  const hand =
    face.hands.length === 1
      ? `hand at ${formatCount(face.hands[0])}`
      : face.hands.length === 0
        ? 'no hand'
        : 'a hand for each process';
  const key = <span class="key">{hand}</span>;
  return (
    <Panel title={plural(face.frames, 'frame')} class="clock" aside={key}>
      <svg
        class="drawing"
        viewBox="-182 -162 364 324"
        role="img"
        aria-label={
          face.frames <= MOST_CARDS ? face.sectors.map(describe).join('. ') : `The frames, ${hand}`
        }
      >
        {face.frames <= MOST_CARDS ? <Cards {...props} /> : <Rings {...props} />}
      </svg>
    </Panel>
  );
}
