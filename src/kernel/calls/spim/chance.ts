/** MARS's random numbers. */
import { Reg } from '../../../isa/registers.js';
import { Random } from '../../../support/random.js';
import type { KernelConfig } from '../../ground/config.js';
import { JavaRandom } from '../../records/java-random.js';
import { type Call, FAILED, type Family } from '../call.js';

const MOST_GENERATORS = 1024;

interface Parts {
  readonly config: Pick<KernelConfig, 'seed'>;
}

export function chanceCalls({ config }: Parts): Family<'set_seed' | 'random_int' | 'random_range'> {
  /** The generator that `$a0` names. Until it is seeded, it follows the `seed` setting. */
  function generatorOf({ process: { generators, pid }, a0: id }: Call): JavaRandom | undefined {
    if (!generators.has(id) && generators.size < MOST_GENERATORS)
      generators.set(id, JavaRandom.seeded(new Random(config.seed, -pid).int32() ^ id));
    return generators.get(id);
  }

  /** Puts a random number in `$a0`, as MARS does. */
  function draw(call: Call, pick: (generator: JavaRandom) => number): number | undefined {
    const generator = generatorOf(call);
    if (generator) call.registers[Reg.a0] = pick(generator);
    return generator ? undefined : FAILED;
  }

  return {
    set_seed(call) {
      if (!generatorOf(call)) return FAILED;
      call.process.generators.set(call.a0, JavaRandom.seeded(call.a1));
      return undefined;
    },
    random_int: (call) => draw(call, (generator) => generator.int32()),
    random_range: (call) =>
      call.a1 > 0 ? draw(call, (generator) => generator.below(call.a1)) : FAILED,
  };
}
