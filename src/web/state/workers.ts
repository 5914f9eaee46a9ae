/** The page's side of its workers. */
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Workspace } from '../../debugger/workspace.js';
import MachineWorker from '../worker/main.js?worker&inline';
import type {
  Answers,
  Job,
  JobReply,
  Loaded,
  SessionReply,
  SessionRequest,
} from '../worker/protocol.js';
import type { Snapshot } from '../worker/snapshot.js';

/** In milliseconds: the lull in typing after which the text is taken up. */
const TYPING_PAUSE = 300;
const WORKER_DIED = 'the emulator stopped, perhaps for lack of memory; reload the page';

export type Send = (request: SessionRequest) => void;

export interface Shown {
  readonly loaded?: Loaded;
  readonly now?: Snapshot;
  /** The last moment shown before this one, so that what changed can be marked. */
  readonly before?: Snapshot;
}

function withReply(shown: Shown, reply: SessionReply, isFresh: boolean): Shown {
  if (reply.type === 'loaded') return { ...shown, loaded: reply };
  const moved = reply.snapshot.position !== shown.now?.position;
  return {
    ...shown,
    now: reply.snapshot,
    before: isFresh ? undefined : moved ? shown.now : shown.before,
  };
}

/** All of a workspace that decides how its program runs. */
export function machineKey(workspace: Workspace): string {
  return JSON.stringify({ ...workspace, breakpoints: undefined, trace: undefined });
}

/** A debugging session that follows `workspace`, and starts afresh whenever that changes. */
export function useSession(workspace: Workspace): [Shown, Send] {
  const [shown, setShown] = useState<Shown>({});
  const session = useMemo(() => {
    const worker = new MachineWorker();
    let latest: Shown = {};
    let isFresh = true;
    let frame = 0;
    let pending: Workspace | undefined;
    const take = (reply: SessionReply): void => {
      latest = withReply(latest, reply, isFresh);
      isFresh = reply.type === 'loaded';
      // Replies may come faster than the page can draw them.
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => setShown(latest));
    };
    const flush = (): void => {
      if (pending) worker.postMessage({ type: 'load', workspace: pending });
      pending = undefined;
    };
    worker.onmessage = ({ data }: MessageEvent<SessionReply>) => take(data);
    worker.onerror = () => take({ type: 'loaded', diagnostics: [], problem: WORKER_DIED });
    const send: Send = (request) => {
      if (request.type !== 'breakpoints') flush();
      worker.postMessage(request);
    };
    return { send, flush, expect: (next: Workspace) => (pending = next) };
  }, []);

  const source = useRef(workspace.source);
  useLayoutEffect(() => {
    const isTyping = source.current !== workspace.source;
    source.current = workspace.source;
    session.expect(workspace);
    const timer = setTimeout(session.flush, isTyping ? TYPING_PAUSE : 0);
    return () => clearTimeout(timer);
  }, [useMemo(() => machineKey(workspace), [workspace])]);
  return [shown, session.send];
}

/** The reply to `job`, which is done again whenever `key` changes. The last answer stays meanwhile. */
export function useJob<T extends Job>(job: T, key: string): JobReply<Answers[T['type']]> {
  const [reply, setReply] = useState<JobReply<Answers[T['type']]>>({});
  const isFirst = useRef(true);
  useEffect(() => {
    let worker: Worker | undefined;
    const begin = (): void => {
      worker = new MachineWorker();
      worker.onmessage = ({ data }) => setReply(data);
      worker.onerror = () => setReply({ problem: WORKER_DIED });
      worker.postMessage(job);
    };
    setReply(({ answer }) => ({ answer, progress: 'Working…' }));
    const timer = setTimeout(begin, isFirst.current ? 0 : TYPING_PAUSE);
    isFirst.current = false;
    return () => {
      clearTimeout(timer);
      worker?.terminate();
    };
  }, [key]);
  return reply;
}
