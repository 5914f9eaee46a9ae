import { Reg } from '../../isa/registers.js';
import { Random } from '../../support/random.js';
import { manyFutures } from '../../instruments/future.js';
import { HIGHEST_PRIORITY } from '../process/process.js';
import { sleep, Termination, WaitQueue } from '../ground/task.js';
import { type Call, FAILED, type Handler } from './call.js';
import { JavaRandom } from './java-random.js';

const MOST_GENERATORS = 1024;

export function exitWith(code: number): never {
  throw Termination.exit(code);
}

/** The random generator that `$a0` names. Until it is seeded, it follows the `seed` setting. */
function generatorOf({ kernel, process, a0: id }: Call): JavaRandom | undefined {
  const { generators, pid } = process;
  if (!generators.has(id) && generators.size < MOST_GENERATORS) {
    generators.set(id, JavaRandom.seeded(new Random(kernel.config.seed, -pid).int32() ^ id));
  }
  return generators.get(id);
}

/** Puts a random number in `$a0`, as MARS does. */
function draw(call: Call, pick: (generator: JavaRandom) => number): number | undefined {
  const generator = generatorOf(call);
  if (generator) call.registers[Reg.a0] = pick(generator);
  return generator ? undefined : FAILED;
}

export const PROCESS_CALLS = {
  exit: () => exitWith(0),
  exit2: ({ a0 }) => exitWith(a0),
  getpid: ({ process }) => process.pid,

  fork({ kernel, process }) {
    if (kernel.policy.needsFuture) throw manyFutures(kernel.policy.name, 'the program forks');
    const obstacle = kernel.processes.forkObstacle(process);
    if (!obstacle) return kernel.processes.fork(process).pid;
    kernel.console.warnOnce('fork', `fork failed: ${obstacle}`);
    return FAILED;
  },

  *wait({ kernel, process, registers }) {
    const child = yield* kernel.processes.wait(process);
    if (child?.termination) registers[Reg.v1] = child.termination.exitCode;
    return child?.pid ?? FAILED;
  },

  yield({ kernel }) {
    // With nobody ready, what it waits for may be the work of a suspended process.
    if (kernel.scheduler.ready.length === 0 && !kernel.hardware.disk.busy)
      kernel.loadControl?.resumeAny();
    kernel.scheduler.endTurn();
  },

  set_priority({ process, a0: priority }) {
    if (priority < 1 || priority > HIGHEST_PRIORITY) return FAILED;
    process.priority = priority;
    return 0;
  },

  time({ kernel, registers }) {
    kernel.stats.looks++;
    const milliseconds = Math.floor(kernel.hardware.clock.now / kernel.config.cyclesPerMillisecond);
    registers[Reg.a0] = milliseconds;
    registers[Reg.a1] = milliseconds / 2 ** 32;
  },

  *sleep({ kernel, process, a0: milliseconds }) {
    if (milliseconds <= 0) return;
    const { timer, clock } = kernel.hardware;
    const alarm = new WaitQueue();
    const cycles = Math.round(milliseconds * kernel.config.cyclesPerMillisecond);
    kernel.stats.sleepCycles += cycles;
    timer.set(clock.now + cycles, () => kernel.scheduler.wake(alarm));
    yield* sleep(process, alarm);
  },

  set_seed(call) {
    if (!generatorOf(call)) return FAILED;
    call.process.generators.set(call.a0, JavaRandom.seeded(call.a1));
    return undefined;
  },

  random_int: (call) => draw(call, (generator) => generator.int32()),
  random_range: (call) =>
    call.a1 > 0 ? draw(call, (generator) => generator.below(call.a1)) : FAILED,
} satisfies Record<string, Handler>;
