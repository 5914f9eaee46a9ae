/** The frames as a clock face: a card for each while they are few, and rings when they are many. */
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { clip } from '../../report/run/labels.js';
import { formatCount, plural } from '../../support/format.js';
import { classes, Panel } from '../widgets.js';
import type { ClockFace, Sector } from '../worker/clock-face.js';
import type { Owner, Sharing } from '../worker/owners.js';
import { ownerClass, SharingPatterns } from './owners.js';
import type { Looking } from './props.js';

const MOST_CARDS = 6;
const MOST_LABELLED = 32;
const CARD = { width: 122, height: 66 };
/** Inner and outer radii. Where pages are too many to label, the use bits take their room. */
const LABELLED_RINGS = { held: [112, 138], used: [94, 110], dirty: [76, 92] } as const;
const PLAIN_RINGS = { held: [131, 138], used: [101, 129], dirty: [76, 99] } as const;
const OWNED_RINGS = { held: [106, 138], used: [91, 104], dirty: [76, 89] } as const;
/** With more frames than this, there is no room for a process's number in each. */
const MOST_NUMBERED = 64;
const STATES: Readonly<Record<string, string>> = {
  reading: 'reading',
  evicting: 'leaving',
  pooled: 'pooled',
};

interface FaceProps {
  readonly face: ClockFace;
  readonly old: ClockFace;
  /** Whether pages have their processes' colours and numbers. */
  readonly showsOwners: boolean;
  /** Whether the user has chosen a process, so that the frames of the others fade. */
  readonly isChosen: boolean;
  /** The frames under the policy's other hands. */
  readonly otherHands: readonly number[];
}

/** `turn` is the share of a circle, clockwise from the top. */
function at(turn: number, radius: number): [number, number] {
  return [radius * Math.sin(2 * Math.PI * turn), -radius * Math.cos(2 * Math.PI * turn)];
}

/** Of a sector of one frame. */
function ownerIn({ owners }: Sector): Owner {
  return [...owners.keys()].at(0) ?? 0;
}

function describe(sector: Sector): string {
  const { first, frames, held, used, dirty, page, name, pids } = sector;
  const sharing = typeof ownerIn(sector) === 'string' ? `, ${ownerIn(sector)}` : '';
  if (frames > 1)
    return `Frames ${first} to ${first + frames - 1}: ${held} filled, ${used} used, ${dirty} dirty`;
  return held
    ? `Frame ${first}: page ${page} (${name}) of process ${pids}${sharing}, use ${used}, dirty ${dirty}`
    : `Frame ${first}: free`;
}

function Hand(props: { turn: number; from: number; to: number; isSecond?: boolean }): JSX.Element {
  const { turn, from, to, isSecond } = props;
  // It takes the short way round, and never unwinds as it passes the top.
  const turns = useRef(turn);
  turns.current = turn + Math.round(turns.current - turn + 0.01);
  return (
    <g
      class={classes('hand', isSecond && 'second')}
      style={{ transform: `rotate(${turns.current}turn)` }}
    >
      <path d={`M0 ${-from}V${10 - to}`} />
      <path class="tip" d={`M0 ${-to}l7 14h-14z`} />
    </g>
  );
}

function Card({
  sector,
  old,
  isFocus,
  showsOwners,
}: {
  sector: Sector;
  old: Sector;
  isFocus: boolean;
  showsOwners: boolean;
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
        showsOwners && held > 0 && 'banded',
        isFocus && 'focus',
        (page !== old.page || pids !== old.pids) && 'new',
      )}
      transform={`translate(${-width / 2} ${-height / 2})`}
    >
      <title>{describe(sector)}</title>
      <rect width={width} height={height} rx="8" />
      {showsOwners && held > 0 && (
        <path
          class={`owned ${ownerClass(ownerIn(sector))}`}
          d={`M1 19V8q0-7 7-7H${width - 8}q7 0 7 7V19z`}
        />
      )}
      <text class="number" x="8" y="15">
        frame {first}
      </text>
      <text class="number end" x={width - 8} y="15">
        {STATES[state] ?? (showsOwners && held ? `pid ${clip(pids ?? '', 4)}` : '')}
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

function Cards({ face, old, showsOwners, otherHands }: FaceProps): JSX.Element {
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
          <Card
            sector={sector}
            old={old.sectors[i]}
            isFocus={i === focus}
            showsOwners={showsOwners}
          />
        </g>
      ))}
      {otherHands.map((hand) => (
        <Hand turn={hand / frames} from={0} to={reach(hand / frames) - 12} isSecond />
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

/** A sector's outer ring, divided outwards among those whose pages it holds. */
function ownerWedges({ owners, frames }: Sector, from: number, to: number): JSX.Element[] {
  const [inner, outer] = OWNED_RINGS.held;
  let radius: number = inner;
  return [...owners].map(([owner, count]) => (
    <path
      class={`owned ${ownerClass(owner)}`}
      d={wedge(from, to, radius, (radius += ((outer - inner) * count) / frames))}
    />
  ));
}

/** A frame's page while there is room for that, and then its process. */
function SectorLabel(props: {
  sector: Sector;
  frames: number;
  showsOwners: boolean;
}): JSX.Element | null {
  const { sector, frames, showsOwners } = props;
  const turn = sector.first / frames;
  if (frames <= MOST_LABELLED) {
    // Along the ring, and never upside down.
    const flip = turn > 0.25 && turn < 0.75 ? 180 : 0;
    return (
      <text
        class={classes('page', showsOwners && 'on-owner', frames > 24 && 'small')}
        y="4"
        transform={`rotate(${turn * 360}) translate(0 -125) rotate(${flip})`}
      >
        {sector.page?.slice(frames <= 12 ? 0 : frames <= 20 ? 2 : 4)}
      </text>
    );
  }
  const owner = ownerIn(sector);
  if (
    !showsOwners ||
    frames > MOST_NUMBERED ||
    typeof owner !== 'number' ||
    owner < 1 ||
    owner > 99
  )
    return null;
  const [x, y] = at(turn, 128);
  return (
    <text class="pid on-owner" x={x} y={y + 3.3}>
      {owner}
    </text>
  );
}

function Rings({ face, old, showsOwners, isChosen, otherHands }: FaceProps): JSX.Element {
  const { frames, sectors, hands, focus } = face;
  const rings = showsOwners ? OWNED_RINGS : frames <= MOST_LABELLED ? LABELLED_RINGS : PLAIN_RINGS;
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
      <g class={classes(showsOwners && isChosen && !sector.isInView && 'aside')}>
        <title>{describe(sector)}</title>
        {(['held', 'used', 'dirty'] as const).map((kind) => {
          const [inner, outer] = rings[kind];
          const filled = inner + ((outer - inner) * sector[kind]) / sector.frames;
          return (
            <>
              <path class="empty" d={wedge(from, to, inner, outer)} />
              {kind === 'held' && showsOwners
                ? ownerWedges(sector, from, to)
                : sector[kind] > 0 && <path class={kind} d={wedge(from, to, inner, filled)} />}
            </>
          );
        })}
        {hasChanged && <path class="moved" d={wedge(from, to, 139, 143)} />}
        {isFocus && <path class="focus" d={wedge(from, to, 75, 139)} />}
        <SectorLabel sector={sector} frames={frames} showsOwners={showsOwners} />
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
      {otherHands.map((hand) => (
        <Hand turn={hand / frames} from={52} to={76} isSecond />
      ))}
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
      {frames < face.allFrames && (
        <text class="number omitted" x="-180" y="-152">
          <tspan>{formatCount(face.allFrames - frames)} more</tspan>
          <tspan x="-180" dy="13">
            are free
          </tspan>
        </text>
      )}
    </g>
  );
}

/** In the lower corners, for the marks that the face has. */
function SharingKey({ sectors }: ClockFace): JSX.Element {
  const entry = (kind: Sharing, x: number): JSX.Element | false =>
    sectors.some(({ owners }) => owners.has(kind)) && (
      <g transform={`translate(${x} 146)`}>
        <rect class={`owned ${ownerClass(kind)}`} width="14" height="14" />
        <text class="number" x="18" y="11">
          {kind}
        </text>
      </g>
    );
  return (
    <g class="sharing-key">
      {entry('shared', -180)}
      {entry('copy-on-write', 88)}
    </g>
  );
}

export function Clock({ now, before, view }: Looking): JSX.Element {
  const face = now.clock;
  const otherHands = (now.policy?.hands ?? []).filter(([, frame]) => frame >= 0);
  const props = {
    face,
    old: before?.clock.frames === face.frames ? before.clock : face,
    showsOwners: now.actorPid !== undefined,
    isChosen: view.pid === now.pid && !now.isFinal && !now.beside,
    otherHands: otherHands.map(([, frame]) => frame).filter((frame) => frame < face.frames),
  };
  const hand =
    face.hands.length === 1
      ? `hand at ${formatCount(face.hands[0])}`
      : face.hands.length === 0
        ? 'no hand'
        : 'a hand for each process';
  const key = (
    <span class="key">
      {hand}
      {otherHands.map(([label, frame]) => (
        <span class="second">
          , {label.toLowerCase()} at {formatCount(frame)}
        </span>
      ))}
    </span>
  );
  return (
    <Panel title={plural(face.allFrames, 'frame')} class="clock" aside={key}>
      <svg
        class="drawing"
        viewBox="-182 -162 364 324"
        role="img"
        aria-label={
          face.frames <= MOST_CARDS ? face.sectors.map(describe).join('. ') : `The frames, ${hand}`
        }
      >
        <SharingPatterns />
        <SharingKey {...face} />
        {face.frames <= MOST_CARDS ? <Cards {...props} /> : <Rings {...props} />}
      </svg>
    </Panel>
  );
}
