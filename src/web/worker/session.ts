import { Debugger } from '../../debugger/debugger.js';
import type { Stop } from '../../debugger/stops.js';
import type { Question } from '../../debugger/hindsight.js';
import type { Motion } from '../../debugger/run.js';
import { assembleWorkspace } from '../../debugger/workspace-machine.js';
import type { Moment, Workspace } from '../../debugger/workspace.js';
import { Places } from './places.js';
import { firstError, optionsOf, problemOf } from './program.js';
import type { Loaded, SessionReply, SessionRequest } from './protocol.js';
import { Residency } from './residency.js';
import { pidsInView } from './scene.js';
import {
  type Activity,
  type Loading,
  type Picture,
  surroundingsOf,
  takePicture,
} from './snapshot.js';
import { FIRST_VIEW, type View } from './view.js';

/** In milliseconds: work between looks at the mail, and between pictures of a long run. */
const TURN = 30;
const PICTURE_INTERVAL = 100;
/** In milliseconds: how long to run ahead after a load, to fill in the timeline. */
const SURVEY_TIME = 1500;
const MOST_PICTURES_A_SECOND = 20;
/** A key held down must not go on stepping long after it is let go. */
const MOST_QUEUED = 16;

/** In a long run, a step back has pictures taken of so many earlier positions too. */
const PICTURE_SPAN = 512;
/** How many replicas stand along a long run's timeline, so that a scrub has not far to go. */
const REPLICAS_ALONG = 4;

/** A motion that may also ask to rest for some milliseconds. */
type Work = Generator<'busy' | 'input' | number, Stop, void>;

interface Task {
  readonly activity: Activity;
  readonly work: Work;
}

function* play(debug: Debugger, speed: number): Work {
  if (speed === Infinity) return yield* debug.forward('breakpoint');
  const steps = Math.ceil(speed / MOST_PICTURES_A_SECOND);
  for (;;) {
    const stop = yield* debug.forward('moment', steps);
    if (stop.reason !== 'arrived') return stop;
    yield (1000 * steps) / speed;
  }
}

/** A picture as a question. Its answer is false where a final state has yet to be fetched. */
function pictureOf(loading: Loading, view: View): Question<Picture | false> {
  const { debug } = loading;
  return {
    key: JSON.stringify(view),
    span: debug.run.isSlowToReplay ? PICTURE_SPAN : 0,
    ask: () => !lacksFinalState(debug, view) && structuredClone(takePicture(loading, view)),
  };
}

function lacksFinalState({ run, finalStates }: Debugger, view: View): boolean {
  return pidsInView(run, view).some((pid) => finalStates.lacks(run, pid));
}

/** The debugger behind the page. It does the page's requests in turn, a slice at a time. */
export class Session {
  private loading: Loading | undefined = undefined;
  private tasks: Task[] = [];
  private survey: Motion<void> | undefined = undefined;
  private surveyTime = 0;
  private stop: Stop = { reason: 'start' };
  private needsInput = false;
  private inputEnded = false;
  private view = FIRST_VIEW;
  private breakpoints: SessionRequest & { type: 'breakpoints' } = {
    type: 'breakpoints',
    places: [],
  };
  private loaded: Loaded = { type: 'loaded', diagnostics: [] };
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private nextPicture = 0;
  private speed = Infinity;

  constructor(private readonly post: (reply: SessionReply) => void) {}

  handle(request: SessionRequest): void {
    this.guard(() => {
      if (request.type === 'load') this.load(request.workspace);
      else if (request.type === 'view') this.view = request.view;
      else if (request.type === 'breakpoints') this.breakpoints = request;
      const { loading } = this;
      if (!loading) return;
      if (request.type === 'load' || request.type === 'breakpoints') this.placeBreakpoints(loading);
      if (request.type === 'view' && this.isMoving) return this.picture();
      // Any final state that is being fetched may no longer be wanted.
      if (!this.isMoving) this.tasks = [];
      if (this.tasks.length === 0) this.nextPicture = performance.now() + PICTURE_INTERVAL;
      this.obey(loading, request);
      this.recall();
      if (request.type === 'view' && this.survey && this.tasks.length === 0) this.picture();
      this.work();
    });
  }

  private get isMoving(): boolean {
    return this.tasks.some(({ activity }) => activity !== 'recalling');
  }

  /**
   * Once the machine is at rest, fetches what the picture lacks: a new view of a moment that was
   * only glanced at, and the final state of each process in view that has ended.
   */
  private recall(): void {
    if (!this.loading || this.tasks.length > 0) return;
    const { stop, view } = this;
    const { debug } = this.loading;
    const question = pictureOf(this.loading, view);
    if (debug.isGlancing ? debug.recall(question) : !lacksFinalState(debug, view)) return;
    function* work(): Work {
      if (debug.isGlancing) yield* debug.look(question);
      yield* debug.settle();
      for (const pid of pidsInView(debug.run, view)) yield* debug.finalStates.find(debug.run, pid);
      return stop;
    }
    this.tasks.push({ activity: 'recalling', work: work() });
  }

  private obey(loading: Loading, request: SessionRequest): void {
    const { debug } = loading;
    const question = pictureOf(loading, this.view);
    const [first] = this.tasks;
    switch (request.type) {
      case 'forward':
        return this.enqueue({
          activity: 'stepping',
          work: debug.step(request.distance, 1, question),
        });
      case 'back':
        return this.enqueue({
          activity: 'replaying',
          work: debug.step(request.distance, -1, question),
        });
      case 'seek':
        return this.replace({ activity: 'replaying', work: debug.seek(request.position) });
      case 'play':
        this.speed = request.speed;
        return this.replace({ activity: 'playing', work: play(debug, request.speed) });
      case 'pause':
        return this.replace();
      case 'input':
        return this.provide(debug, request.text);
      case 'breakpoints':
        // A run at full speed took its breakpoints with it when it set out.
        if (first?.activity === 'playing')
          this.replace({ activity: 'playing', work: play(debug, this.speed) });
    }
  }

  private load(workspace: Workspace): void {
    this.loading = this.survey = undefined;
    this.tasks = [];
    clearTimeout(this.timer);
    // Whatever throws below, nothing of the last program is posted again.
    this.loaded = { type: 'loaded', diagnostics: [] };
    const built = assembleWorkspace(workspace);
    const { image, handler, diagnostics } = built;
    this.loaded = { type: 'loaded', diagnostics };
    if (!image)
      return this.post({ ...this.loaded, problem: firstError(diagnostics).split('\n')[0] });
    const places = new Places(workspace.files, image);
    const handlerImage = Object.values(handler?.images ?? {}).at(0);
    const handlerPlaces = handlerImage && new Places(workspace.files, handlerImage);
    const symbols = [...(handlerImage?.symbols ?? []), ...image.symbols];
    const labels = new Map(symbols.map(({ name, address }) => [name, address]));
    const handlerCode = handlerPlaces?.machineCode();
    const code = places
      .machineCode()
      .map((own, i) => (own.size > 0 ? own : (handlerCode?.[i] ?? own)));
    this.loaded = { ...this.loaded, code, listing: places.listing?.text, labels };
    const debug = new Debugger(image, optionsOf(workspace, built));
    const residency = new Residency();
    debug.onRun.add((run) => residency.watch(run));
    this.loading = { debug, places, handlerPlaces, residency };
    this.tasks = [{ activity: 'starting', work: debug.restart() }];
    this.inputEnded = false;
    if (workspace.moment) this.returnTo(debug, workspace.moment);
    this.stop = { reason: 'start' };
    this.survey = debug.survey(Infinity);
    this.surveyTime = 0;
    this.post(this.loaded);
  }

  private returnTo(debug: Debugger, { position, input, inputEnded }: Moment): void {
    for (const text of input) this.provide(debug, text);
    if (inputEnded) this.provide(debug, undefined);
    this.tasks.push({ activity: 'replaying', work: debug.seek(position) });
  }

  /** Without text, the end of input. */
  private provide(debug: Debugger, text: string | undefined): void {
    if (text !== undefined) return debug.provideInput(text);
    debug.endInput();
    this.inputEnded = true;
  }

  private placeBreakpoints({ debug, places, handlerPlaces }: Loading): void {
    const { event, places: lines } = this.breakpoints;
    debug.breakpoints.clear();
    for (const code of handlerPlaces ? [places, handlerPlaces] : [places]) {
      const addresses = lines.flatMap((place) => code.addressesOf(place));
      if (addresses.length > 0) debug.addBreakpoint({ kind: 'code', image: code.image, addresses });
    }
    if (event) debug.addBreakpoint({ kind: 'event', name: event });
  }

  /** Steps wait their turn, but end a run or a wait for input. */
  private enqueue(task: Task): void {
    if (this.needsInput || this.tasks.some(({ activity }) => activity === 'playing'))
      this.replace(task);
    else if (this.tasks.length < MOST_QUEUED) this.tasks.push(task);
  }

  /** Abandons all work but the way to the first instruction. */
  private replace(...tasks: Task[]): void {
    this.tasks = [...this.tasks.filter(({ activity }) => activity === 'starting'), ...tasks];
    this.stop = { reason: 'abandoned' };
  }

  private work(): void {
    clearTimeout(this.timer);
    const started = performance.now();
    const isSurvey = this.tasks.length === 0;
    let rest: number | undefined;
    do rest = isSurvey ? this.surveyOn() : this.taskOn();
    while (rest === 0 && performance.now() - started < TURN && (isSurvey || this.tasks.length > 0));
    const now = performance.now();
    if (isSurvey && (this.surveyTime += now - started) > SURVEY_TIME) this.survey = undefined;
    const isLull = rest !== 0 || this.tasks.length === 0;
    if (isLull || now > this.nextPicture) this.picture();
    const isOver = this.tasks.length === 0 && !this.survey;
    if (isOver) this.prepare(this.loading?.debug.prepare(REPLICAS_ALONG));
    else if (rest !== undefined) this.timer = setTimeout(() => this.guard(() => this.work()), rest);
  }

  /** With nothing else to do, gets ready to go back. Any request ends that, by taking the timer. */
  private prepare(work: Motion<void> | undefined): void {
    const turn = (): void => {
      if (work?.next().done === false) this.prepare(work);
    };
    this.timer = setTimeout(() => this.guard(turn));
  }

  /** These two do a little work, and say how long to rest. Undefined is until the page asks. */
  private surveyOn(): number | undefined {
    this.needsInput = false;
    if (this.survey?.next().done) this.survey = undefined;
    return this.survey && 0;
  }

  private taskOn(): number | undefined {
    const { done, value } = this.tasks[0].work.next();
    this.needsInput = value === 'input';
    if (done) {
      this.stop = value;
      this.tasks.shift();
      this.recall();
    }
    return this.needsInput ? undefined : typeof value === 'number' ? value : 0;
  }

  private picture(): void {
    const { loading, view, stop, inputEnded } = this;
    if (!loading) return;
    const started = performance.now();
    const activity = this.needsInput ? 'input' : (this.tasks.at(0)?.activity ?? 'paused');
    const { debug } = loading;
    const picture = debug.isGlancing
      ? debug.recall(pictureOf(loading, view))
      : takePicture(loading, view);
    if (!picture) return;
    const surroundings = surroundingsOf(debug, { activity, stop: stop.reason, inputEnded });
    this.post({ type: 'snapshot', snapshot: { ...picture, ...surroundings } });
    // A large machine is slow to picture, and most of the time must go to running it.
    const now = performance.now();
    this.nextPicture = now + Math.max(PICTURE_INTERVAL, 5 * (now - started));
  }

  private guard(action: () => void): void {
    try {
      action();
    } catch (thrown) {
      this.loading = this.survey = undefined;
      clearTimeout(this.timer);
      this.post({ ...this.loaded, problem: problemOf(thrown) });
    }
  }
}
