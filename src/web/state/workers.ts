/** The page's side of its workers. */
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Workspace } from '../../debugger/workspace.js';
import type { JobName, Question } from '../worker/jobs.js';
import MachineWorker from '../worker/main.js?worker&inline';
import type { JobReply, Loaded, SessionReply, SessionRequest } from '../worker/protocol.js';
import type { Snapshot } from '../worker/snapshot.js';
import type { Work } from './work.js';

/** In milliseconds: the lull in typing after which the text is taken up. */
const TYPING_PAUSE = 300;
/** After a move past more faults than this, marks of change would cover everything. */
const MOST_FAULTS_MARKED = 8;
const WORKER_DIED = 'the emulator stopped, perhaps for lack of memory; restart it';

export type Send = (request: SessionRequest) => void;

export interface Shown {
  readonly loaded?: Loaded;
  readonly now?: Snapshot;
  /** The last moment shown before this one, so that what changed can be marked. */
  readonly before?: Snapshot;
}

function faultsOf({ figures: { faults } }: Snapshot): number {
  return faults.major + faults.minor + faults.zeroFill + faults.copyOnWrite;
}

function withReply(shown: Shown, reply: SessionReply, isFresh: boolean): Shown {
  if (reply.type === 'loaded') return { ...shown, loaded: reply };
  const moved = reply.snapshot.position !== shown.now?.position;
  const before = isFresh ? undefined : moved ? shown.now : shown.before;
  const isFar =
    before && Math.abs(faultsOf(reply.snapshot) - faultsOf(before)) > MOST_FAULTS_MARKED;
  return { ...shown, now: reply.snapshot, before: isFar ? undefined : before };
}

/** All of a workspace that decides how its program runs. */
export function machineKey(workspace: Workspace): string {
  const files = workspace.files.map((file) => ({ ...file, breakpoints: undefined }));
  return JSON.stringify({ ...workspace, files, trace: undefined, moment: undefined });
}

class Connection {
  /** The workspace to load before the machine next moves. */
  pending: Workspace | undefined = undefined;
  private worker: Worker | undefined = undefined;
  /** A plug-in may have hung the worker or filled its memory, so the next load gets a new one. */
  private isSuspect = false;
  /** The requests that hold until the next of their type. */
  private readonly standing = new Map<string, SessionRequest>();
  private latest: Shown = {};
  private isFresh = true;
  private frame = 0;

  constructor(private readonly show: (shown: Shown) => void) {}

  readonly send: Send = (request) => {
    if (request.type === 'load') this.pending = request.workspace;
    if (request.type === 'view' || request.type === 'breakpoints')
      this.standing.set(request.type, request);
    else this.flush();
    if (request.type !== 'load') this.worker?.postMessage(request);
  };

  flush(): void {
    const { pending: workspace } = this;
    if (!workspace) return;
    if (!this.worker || this.isSuspect) this.replaceWorker();
    this.pending = undefined;
    this.isSuspect = workspace.files.some(({ role }) => role === 'policy');
    this.worker?.postMessage({ type: 'load', workspace });
  }

  private replaceWorker(): void {
    this.worker?.terminate();
    this.worker = new MachineWorker();
    this.worker.onmessage = ({ data }: MessageEvent<SessionReply>) => this.take(data);
    this.worker.onerror = () => {
      this.isSuspect = true;
      this.take({ type: 'loaded', diagnostics: [], problem: WORKER_DIED });
    };
    for (const request of this.standing.values()) this.worker.postMessage(request);
  }

  private take(reply: SessionReply): void {
    this.latest = withReply(this.latest, reply, this.isFresh);
    this.isFresh = reply.type === 'loaded';
    // Replies may come faster than the page can draw them.
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.show(this.latest));
  }
}

/** A debugging session that follows the work, and starts afresh whenever that changes. */
export function useSession({ workspace, openings }: Work): [Shown, Send] {
  const [shown, setShown] = useState<Shown>({});
  const connection = useMemo(() => new Connection(setShown), []);
  const last = useRef({ workspace, openings });
  useLayoutEffect(() => {
    const { current } = last;
    const isTyping = current.openings === openings && current.workspace.files !== workspace.files;
    last.current = { workspace, openings };
    connection.pending = workspace;
    const timer = setTimeout(() => connection.flush(), isTyping ? TYPING_PAUSE : 0);
    return () => clearTimeout(timer);
  }, [useMemo(() => machineKey(workspace), [workspace]), openings]);
  return [shown, connection.send];
}

/** Starts a job. Returns a function that abandons it. */
export function startJob<Name extends JobName>(
  name: Name,
  question: Question<Name>,
  onReply: (reply: JobReply<Name>) => void,
): () => void {
  const worker = new MachineWorker();
  const take = (reply: JobReply<Name>): void => {
    if (reply.progress === undefined) worker.terminate();
    onReply(reply);
  };
  worker.onmessage = ({ data }) => take(data);
  worker.onerror = () => take({ problem: WORKER_DIED });
  worker.postMessage({ type: 'job', name, question });
  return () => worker.terminate();
}

/** The reply to a job, which is done again whenever `key` changes. The last answer stays meanwhile. */
export function useJob<Name extends JobName>(
  name: Name,
  question: Question<Name>,
  key: string,
): JobReply<Name> {
  const [reply, setReply] = useState<JobReply<Name>>({});
  const isFirst = useRef(true);
  useEffect(() => {
    let abandon: (() => void) | undefined;
    const begin = (): void => void (abandon = startJob(name, question, setReply));
    setReply(({ answer }) => ({ answer, progress: 'Working…' }));
    const timer = setTimeout(begin, isFirst.current ? 0 : TYPING_PAUSE);
    isFirst.current = false;
    return () => {
      clearTimeout(timer);
      abandon?.();
    };
  }, [key]);
  return reply;
}
