/** The values of expressions. Arithmetic is exact, and only the result must fit 32 bits. */
import type { Dialect } from '../../isa/dialects.js';
import { Mistake, type Diagnostics } from '../diagnostics.js';
import { highHalf, type Value } from '../instructions/emitter.js';
import type { Item } from '../read/item.js';
import { MAX_EXPRESSION_DEPTH, MAX_NESTING } from '../limits.js';
import { characterValue, isAmbiguousOctal, numberValue } from '../parse/literals.js';
import { isFraction, type Real, realValue } from '../parse/reals.js';
import type { Symbols } from './symbols.js';
import type { Expression, Word } from '../parse/syntax.js';

interface Result {
  /** Undefined while it depends on a label that has no address yet. */
  readonly value: bigint | undefined;
  readonly usesLabel: boolean;
}

const UNARY: Readonly<Record<string, (a: bigint) => bigint>> = {
  '+': (a) => a,
  '-': (a) => -a,
  '~': (a) => ~BigInt.asIntN(32, a),
  '%hi': (a) => BigInt(highHalf(Number(BigInt.asIntN(32, a)))),
  '%lo': (a) => BigInt.asIntN(16, a),
};

const BINARY: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const LARGEST_INTERMEDIATE = 2n ** 64n;

function fault(operator: string, right: bigint): string | undefined {
  if ((operator === '/' || operator === '%') && right === 0n) return 'division by zero';
  const shifts = operator === '<<' || operator === '>>';
  return shifts && (right < 0n || right > 63n) ? 'a shift must be from 0 to 63' : undefined;
}

export class Evaluator {
  /** Set once the layout has given every label its address. */
  placed = false;
  private readonly known = new Map<Item, Result>();
  /** Constants that depend on a label which had no address when they were last needed. */
  private waiting = new Set<Item>();
  private readonly underWay = new Set<Item>();

  constructor(
    private readonly symbols: Symbols,
    readonly diagnostics: Diagnostics,
    readonly dialect?: Dialect,
  ) {}

  /** Finds the mistakes of a constant even if nothing uses it. */
  checkConstant(item: Item): void {
    if (this.fraction({ kind: 'word', ...item.statement.name }, item) !== undefined) return;
    this.check({ kind: 'word', ...item.statement.name }, item);
  }

  private check(expression: Expression, item: Item): Result {
    this.underWay.clear();
    return this.evaluate(expression, item, 0);
  }

  /** The value of an operand. It is 0 while a label that it uses has no address. */
  operand(expression: Expression, item: Item): Value {
    const { value, usesLabel } = this.check(expression, item);
    const isHalf = expression.kind === 'unary' && expression.operator.startsWith('%');
    const kind = isHalf ? 'half' : usesLabel ? 'address' : 'constant';
    return { number: this.narrow(value ?? 0n, expression) | 0, kind, span: expression };
  }

  /** A floating-point number: a decimal, a constant that stands for one, or any integer. */
  real(expression: Expression, item: Item): Real {
    const text = item.line.text.slice(expression.start, expression.end);
    const real = realValue(text) ?? this.fraction(expression, item);
    if (real !== undefined) {
      if (!Number.isFinite(real) && /\d/.test(text))
        throw new Mistake(expression, `${text} is too large`);
      return { real, span: expression };
    }
    const { value, usesLabel } = this.check(expression, item);
    if (usesLabel) throw new Mistake(expression, 'expected a number, such as 1.5, not a label');
    return { real: Number(value), span: expression };
  }

  /** The value of a number with a point or an exponent, through any signs and constants. */
  private fraction(expression: Expression, item: Item, depth = 0): number | undefined {
    const text = item.line.text.slice(expression.start, expression.end);
    if (isFraction(text)) return realValue(text);
    if (depth > MAX_NESTING) return undefined;
    if (expression.kind === 'unary' && expression.operator === '-') {
      const positive = this.fraction(expression.operand, item, depth + 1);
      return positive === undefined ? undefined : -positive;
    }
    if (expression.kind !== 'word' || /^\d/.test(expression.text)) return undefined;
    if (!this.symbols.isConstant(expression.text, item)) return undefined;
    const constant = this.resolve(expression, item);
    const { statement } = constant;
    return statement.kind === 'constant'
      ? this.fraction(statement.value, constant, depth + 1)
      : undefined;
  }

  /** As `operand`, but a bare number means the numeric label of that name, if there is just one. */
  target(expression: Expression, item: Item): Value {
    const label = expression.kind === 'word' && this.symbols.onlyNumbered(expression.text, item);
    if (!label) return this.operand(expression, item);
    return { number: label.address ?? 0, kind: 'address', span: expression };
  }

  /** Whether `word` is a name, and not that of a constant. */
  isOtherName({ text }: Word, item: Item): boolean {
    return !/^\d/.test(text) && !this.symbols.isConstant(text, item);
  }

  /** A value that the layout needs, and that therefore cannot wait for later labels. */
  now(expression: Expression, item: Item): number {
    const { waiting } = this;
    this.waiting = new Set();
    const { value } = this.check(expression, item);
    this.waiting = waiting;
    if (value === undefined) {
      throw new Mistake(expression, 'a size or an address cannot depend on a later label');
    }
    return this.narrow(value, expression);
  }

  private narrow(value: bigint, expression: Expression): number {
    if (value >= 2n ** 32n || value <= -(2n ** 32n)) {
      throw new Mistake(expression, `${value} does not fit in 32 bits`);
    }
    return Number(value);
  }

  private evaluate(expression: Expression, item: Item, depth: number): Result {
    const fail = (message: string): never => {
      throw new Mistake(expression, message, item.line);
    };
    if (depth > MAX_EXPRESSION_DEPTH) {
      fail(`this expression goes through over ${MAX_EXPRESSION_DEPTH} operators and constants`);
    }
    if (expression.kind === 'word') return this.word(expression, item, depth);
    if (expression.kind === 'character') {
      const code = characterValue(expression.text) ?? fail('expected one character or escape');
      return { value: BigInt(code), usesLabel: false };
    }
    if (expression.kind === 'unary') {
      const { value, usesLabel } = this.evaluate(expression.operand, item, depth + 1);
      return { value: value === undefined ? value : UNARY[expression.operator](value), usesLabel };
    }
    const left = this.evaluate(expression.left, item, depth + 1);
    const right = this.evaluate(expression.right, item, depth + 1);
    const usesLabel = left.usesLabel || right.usesLabel;
    if (left.value === undefined || right.value === undefined)
      return { value: undefined, usesLabel };
    const problem = fault(expression.operator, right.value);
    if (problem) fail(problem);
    const value = BINARY[expression.operator](left.value, right.value);
    if (value > LARGEST_INTERMEDIATE || value < -LARGEST_INTERMEDIATE) fail('this is too large');
    return { value, usesLabel };
  }

  private word(word: Word, user: Item, depth: number): Result {
    const value = numberValue(word.text);
    if (value !== undefined) {
      if (isAmbiguousOctal(word.text) && this.dialect !== 'mars') {
        if (this.dialect === 'spim') return { value: BigInt(word.text), usesLabel: false };
        const advice = 'as in MARS, though SPIM reads it as decimal; drop the leading 0';
        this.diagnostics.warn(user.line, word, `${word.text} is octal for ${value}, ${advice}`);
      }
      return { value, usesLabel: false };
    }
    const definition = word.text === '.' ? undefined : this.resolve(word, user);
    if (definition?.statement.kind !== 'constant') {
      const { address } = definition ?? user;
      return { value: address === undefined ? address : BigInt(address), usesLabel: true };
    }
    if (!this.placed && this.waiting.has(definition)) return { value: undefined, usesLabel: true };
    if (this.underWay.has(definition)) {
      throw new Mistake(word, `${word.text} is defined in terms of itself`, user.line);
    }
    this.underWay.add(definition);
    const result =
      this.known.get(definition) ??
      this.evaluate(definition.statement.value, definition, depth + 1);
    this.underWay.delete(definition);
    if (result.value === undefined) this.waiting.add(definition);
    else this.known.set(definition, result);
    return result;
  }

  private resolve(word: Word, user: Item): Item {
    try {
      return this.symbols.resolve(word, user);
    } catch (thrown) {
      if (thrown instanceof Mistake) thrown.line = user.line;
      throw thrown;
    }
  }
}
