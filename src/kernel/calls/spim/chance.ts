/** MARS's random numbers. */
import { Reg } from '../../../isa/registers.js';
import { doublesOf, singlesOf } from '../../../machine/float/registers.js';
import { Random } from '../../../support/random.js';
import type { KernelConfig } from '../../ground/config.js';
import { JavaRandom } from '../../records/java-random.js';
import { type Call, FAILED, type Family } from '../call.js';

const MOST_GENERATORS = 1024;

interface Parts {
  readonly config: Pick<KernelConfig, 'seed'>;
}

export function chanceCalls({
  config,
}: Parts): Family<'set_seed' | `random_${'int' | 'range' | 'float' | 'double'}`> {
  /** The generator that `$a0` names. Until it is seeded, it follows the `seed` setting. */
  function generatorOf({ process: { generators, pid }, a0: id }: Call): JavaRandom | undefined {
    if (!generators.has(id) && generators.size < MOST_GENERATORS)
      generators.set(id, JavaRandom.seeded(new Random(config.seed, -pid).int32() ^ id));
    return generators.get(id);
  }

  /** As in MARS, the number goes to `$a0` or `$f0`, and `$v0` changes only on failure. */
  function draw(call: Call, deliver: (generator: JavaRandom) => void): number | undefined {
    const generator = generatorOf(call);
    if (generator) deliver(generator);
    return generator ? undefined : FAILED;
  }

  return {
    set_seed(call) {
      if (!generatorOf(call)) return FAILED;
      call.process.generators.set(call.a0, JavaRandom.seeded(call.a1));
      return undefined;
    },
    random_int: (call) => draw(call, (generator) => (call.registers[Reg.a0] = generator.int32())),
    random_range: (call) =>
      call.a1 > 0
        ? draw(call, (generator) => (call.registers[Reg.a0] = generator.below(call.a1)))
        : FAILED,
    random_float: (call) =>
      draw(call, (generator) => (singlesOf(call.registers)[0] = generator.single())),
    random_double: (call) =>
      draw(call, (generator) => (doublesOf(call.registers)[0] = generator.double())),
  };
}
