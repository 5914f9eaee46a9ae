import { GOALS } from './goals.js';
import { modeServing } from './inspect/handler.js';
import type { Motion, Run } from './run.js';

/** How many positions before its end one review covers: a thousand instructions or so. */
export const REVIEW_SPAN = 4096;
const MOST_QUESTIONS = 6;

/** The steps that are short enough to be found in a review. */
export type NearDistance = 'moment' | 'instruction';

/** Something that a front end shows of a moment. */
export interface Question<Answer> {
  /** Two questions with one key have the same answer at every moment. */
  readonly key: string;
  /** For how many positions back it is worth answering beforehand. */
  readonly span: number;
  /** Looks at the debugger's run. The answer must share nothing with it that may change. */
  ask(): Answer;
}

interface Moment {
  readonly position: number;
  readonly isInstruction: boolean;
  readonly inHandler: boolean;
  readonly answers: Map<string, unknown>;
}

/**
 * A window of recent moments. A run cannot be copied, but what is shown of it can: one replay
 * answers the questions lately asked for every moment in the window, and many steps back need no other.
 */
export class Hindsight {
  /** By key, the one last asked at the end. */
  private readonly questions = new Map<string, Question<unknown>>();
  /** Every moment of a stretch of the run, in order, and where that stretch ends. */
  private moments: Moment[] = [];
  private end = 0;

  remember(question: Question<unknown>): void {
    const { questions } = this;
    questions.delete(question.key);
    questions.set(question.key, question);
    for (const key of questions.keys()) if (questions.size > MOST_QUESTIONS) questions.delete(key);
  }

  /** Drops every question and answer but those of `kept`. */
  forgetAllBut(kept: Question<unknown>): void {
    for (const map of [this.questions, ...this.moments.map(({ answers }) => answers)])
      for (const key of map.keys()) if (key !== kept.key) map.delete(key);
  }

  answerAt<Answer>(position: number, { key }: Question<Answer>): Answer | undefined {
    const moment = this.moments.find((each) => each.position === position);
    return moment?.answers.get(key) as Answer | undefined;
  }

  isInHandlerAt(position: number): boolean {
    return this.moments.some((each) => each.position === position && each.inHandler);
  }

  /** Where `count` steps from `position` lead, backwards if it is negative, if that is in the window. */
  find(position: number, distance: NearDistance, count: number): number | undefined {
    if (position > this.end || position < (this.moments.at(0)?.position ?? Infinity))
      return undefined;
    const stops = this.moments.filter(
      (each) =>
        (each.isInstruction || distance === 'moment') &&
        Math.sign(each.position - position) === Math.sign(count),
    );
    return stops.at(count < 0 ? count : count - 1)?.position;
  }

  /** Takes `run` to `end`, and makes the moments on the way the window. `inView` puts it before a question. */
  *review(run: Run, start: number, end: number, inView: (look: () => void) => void): Motion<void> {
    const moments: Moment[] = [];
    yield* run.runTo([], Math.max(start, end - REVIEW_SPAN));
    for (const goal = GOALS.moment(); yield* run.runTo([goal], end);) {
      const { position } = run;
      const answers = new Map<string, unknown>();
      const inHandler = modeServing(run.kernel) !== undefined;
      moments.push({ position, isInstruction: run.arriving !== undefined, inHandler, answers });
      inView(() => {
        for (const question of this.questions.values())
          if (end - position <= question.span) answers.set(question.key, question.ask());
      });
      if (moments.length % 16 === 0) yield 'busy';
    }
    this.moments = moments;
    this.end = end;
  }
}
