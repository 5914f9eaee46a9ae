import { formatDiagnostic } from '../../assembler/assemble.js';
import { addressesOfLine } from '../../debugger/breakpoints.js';
import { Debugger, type Stop } from '../../debugger/debugger.js';
import type { Motion } from '../../debugger/run.js';
import { assembleWorkspace, runOptionsOf } from '../../debugger/workspace-machine.js';
import type { Workspace } from '../../debugger/workspace.js';
import { messageOf, PagewalkError } from '../../support/errors.js';
import type { Loaded, SessionReply, SessionRequest } from './protocol.js';
import { type Activity, takeSnapshot, type View } from './snapshot.js';

/** In milliseconds: work between looks at the mail, and between pictures of a long run. */
const TURN = 30;
const PICTURE_INTERVAL = 100;
/** In milliseconds: how long to run ahead after a load, to fill in the timeline. */
const SURVEY_TIME = 1500;
const MOST_PICTURES_A_SECOND = 20;
/** A key held down must not go on stepping long after it is let go. */
const MOST_QUEUED = 16;

/** A motion that may also ask to rest for some milliseconds. */
type Work = Generator<'busy' | 'input' | number, Stop, void>;

interface Task {
  readonly activity: Activity;
  readonly work: Work;
}

export function problemOf(thrown: unknown): string {
  if (thrown instanceof PagewalkError) return thrown.message;
  if (thrown instanceof RangeError && /alloc|buffer/i.test(thrown.message))
    return 'the browser cannot spare the memory for this machine; use fewer frames';
  return `internal error, which is a bug in pagewalk: ${messageOf(thrown)}`;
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

/** The debugger behind the page. It does the page's requests in turn, a slice at a time. */
export class Session {
  private debug: Debugger | undefined = undefined;
  private tasks: Task[] = [];
  private survey: Motion<void> | undefined = undefined;
  private surveyTime = 0;
  private stop: Stop = { reason: 'start' };
  private needsInput = false;
  private view: View = { table: 'pages' };
  private breakpoints: SessionRequest & { type: 'breakpoints' } = {
    type: 'breakpoints',
    lines: [],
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
      const { debug } = this;
      if (!debug) return;
      if (request.type === 'load' || request.type === 'breakpoints') this.placeBreakpoints(debug);
      if (request.type === 'view') return this.picture();
      if (this.tasks.length === 0) this.nextPicture = performance.now() + PICTURE_INTERVAL;
      this.obey(debug, request);
      this.work();
    });
  }

  private obey(debug: Debugger, request: SessionRequest): void {
    const [first] = this.tasks;
    switch (request.type) {
      case 'forward':
        return this.enqueue({ activity: 'stepping', work: debug.forward(request.distance) });
      case 'back':
        return this.enqueue({ activity: 'replaying', work: debug.back(request.distance) });
      case 'seek':
        return this.replace({ activity: 'replaying', work: debug.seek(request.position) });
      case 'play':
        this.speed = request.speed;
        return this.replace({ activity: 'playing', work: play(debug, request.speed) });
      case 'pause':
        return this.replace();
      case 'input':
        return request.text === undefined ? debug.endInput() : debug.provideInput(request.text);
      case 'breakpoints':
        // A run at full speed took its breakpoints with it when it set out.
        if (first?.activity === 'playing')
          this.replace({ activity: 'playing', work: play(debug, this.speed) });
    }
  }

  private load(workspace: Workspace): void {
    this.debug = this.survey = undefined;
    this.tasks = [];
    clearTimeout(this.timer);
    const { image, diagnostics } = assembleWorkspace(workspace);
    const error = diagnostics.find(({ severity }) => severity === 'error');
    this.loaded = { type: 'loaded', diagnostics };
    if (!image)
      return this.post({
        ...this.loaded,
        problem: error && formatDiagnostic(error).split('\n')[0],
      });
    const debug = (this.debug = new Debugger(image, runOptionsOf(workspace)));
    this.tasks = [{ activity: 'starting', work: debug.restart() }];
    this.stop = { reason: 'start' };
    this.survey = debug.survey(Infinity);
    this.surveyTime = 0;
    this.post(this.loaded);
  }

  private placeBreakpoints(debug: Debugger): void {
    const { image } = debug;
    const { lines, event } = this.breakpoints;
    const addresses = lines.flatMap((line) => addressesOfLine(image, 0, line));
    debug.breakpoints.clear();
    if (addresses.length > 0) debug.addBreakpoint({ kind: 'code', image, addresses });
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
    if (rest !== undefined) this.timer = setTimeout(() => this.guard(() => this.work()), rest);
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
    }
    return this.needsInput ? undefined : typeof value === 'number' ? value : 0;
  }

  private picture(): void {
    if (!this.debug) return;
    const started = performance.now();
    const activity = this.needsInput ? 'input' : (this.tasks.at(0)?.activity ?? 'paused');
    this.post({
      type: 'snapshot',
      snapshot: takeSnapshot(this.debug, this.view, activity, this.stop),
    });
    // A large machine is slow to picture, and most of the time must go to running it.
    const now = performance.now();
    this.nextPicture = now + Math.max(PICTURE_INTERVAL, 5 * (now - started));
  }

  private guard(action: () => void): void {
    try {
      action();
    } catch (thrown) {
      this.debug = this.survey = undefined;
      clearTimeout(this.timer);
      this.post({ ...this.loaded, problem: problemOf(thrown) });
    }
  }
}
