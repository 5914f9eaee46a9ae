/* eslint @typescript-eslint/no-unused-vars: ['error', { args: 'none' }] --
   Ohm checks that an action has a parameter for every part of its rule. */
import * as ohm from 'ohm-js';
import type { Grammar, MatchResult, Node } from 'ohm-js';
import { RECIPE } from './grammar.generated.js';
import { registerNumber } from './literals.js';
import type { Expression, Operand, Operation, Span, Statement, Word } from './syntax.js';

/** From the loosest to the tightest. */
const PRECEDENCE = [['|'], ['^'], ['&'], ['<<', '>>'], ['+', '-'], ['*', '/', '%']];

/** Where the text being parsed starts in its line. */
let origin = 0;

function span(node: Node): Span {
  return { start: origin + node.source.startIdx, end: origin + node.source.endIdx };
}

function word(node: Node): Word {
  const { start, end } = span(node);
  return { start, end, text: node.sourceString };
}

function expression(first: Node, _: Node, operators: Node, __: Node, others: Node): Expression {
  if (operators.numChildren === 0) return first.tree();
  const terms = others.children;
  const signs = operators.children.map((operator) => operator.sourceString);
  let next = 0;
  const climb = (left: Expression, loosest: number): Expression => {
    while (next < signs.length) {
      const operator = signs[next];
      const level = PRECEDENCE.findIndex((group) => group.includes(operator));
      if (level < loosest) break;
      const right = climb(terms[next++].tree(), level + 1);
      left = { kind: 'binary', operator, left, right, start: left.start, end: right.end };
    }
    return left;
  };
  return climb(first.tree(), 0);
}

function members(_: Node, list: Node, __: Node): Operand[] {
  return list.children.map((member) => member.tree());
}

function operation(name: Word, operands: Node, rest: Word): Operation {
  return { kind: 'operation', name, operands: operands.tree(), rest };
}

function nothingAt(position: number): Word {
  return { start: position, end: position, text: '' };
}

// Ohm exports `makeRecipe` for generated code, and leaves it out of its types.
const grammar = (ohm as unknown as { makeRecipe(recipe: string): Grammar }).makeRecipe(RECIPE);

const semantics = grammar.createSemantics().addOperation<unknown>('tree', {
  line: (first, _, _semicolons, others, __) => [first, ...others.children].flatMap((s) => s.tree()),
  statement: (_, labels, __, body) => [...labels.children.map((l) => l.tree()), body.tree()],
  label: (name, _, _colon) => ({ kind: 'label', name: word(name) }),

  body_constant: (name, _, _sign, __, value, _stop) => ({
    kind: 'constant',
    name: word(name),
    value: value.tree(),
  }),
  body_directive: (_, directive) => directive.tree(),
  body_call: (name, _, _open, operands, close, _stop) =>
    operation(word(name), operands, nothingAt(span(close).end)),
  body_operation: (name, operands, rest) => operation(word(name), operands, word(rest)),
  body_values: (list, rest) => operation(nothingAt(span(list).start), list, word(rest)),

  directive_alias: (_keyword, _, name, _commas, _sign, __, body) => ({
    kind: 'alias',
    name: word(name),
    body: word(body),
  }),
  directive_macro: (_keyword, _, name, parameters, rest) => ({
    kind: 'macro',
    name: word(name),
    parameters: parameters.tree(),
    rest: word(rest),
  }),
  directive_data: (name, list, rest) => operation(word(name), list, word(rest)),
  parameters: (list) => list.children.filter((p) => !p.isTerminal()).map((p) => p.sourceString),

  operands: members,
  register(_, node) {
    const name = word(node);
    const number = registerNumber(name.text);
    const { start, end } = name;
    if (number !== undefined) return { kind: 'register', number, start, end };
    return { kind: 'value', value: { kind: 'word', ...name }, start, end };
  },
  string(_open, _, _close) {
    return { kind: 'string', text: this.sourceString.slice(1, -1), ...span(this) };
  },
  indexed: (base) => ({ kind: 'indexed', base: base.tree(), ...span(base) }),
  value(node, _, bases) {
    const value: Expression = node.tree();
    if (bases.numChildren === 0) return { kind: 'value', value, ...span(this) };
    return { kind: 'indexed', offset: value, base: bases.child(0).tree(), ...span(this) };
  },
  base: (_open, _, register, __, _close) => word(register),

  list: members,
  item(datum, _, _colon, __, count) {
    return { kind: 'value', value: datum.tree(), repeat: count.children[0]?.tree(), ...span(this) };
  },

  datum: expression,
  expression,
  word(_) {
    return { kind: 'word', text: this.sourceString, ...span(this) };
  },
  character(_open, _, _close) {
    return { kind: 'character', text: this.sourceString.slice(1, -1), ...span(this) };
  },
  group(_open, _, inner, __, _close) {
    return { ...inner.tree(), ...span(this) };
  },
  unary(sign, _, term) {
    const operator = sign.sourceString.toLowerCase();
    return { kind: 'unary', operator, operand: term.tree(), ...span(this) };
  },
});

function isBlank(statement: Statement): boolean {
  if (statement.kind !== 'operation') return false;
  return !statement.name.text && statement.operands.length === 0 && !statement.rest.text;
}

/** Matches only the `part` of `text`, and keeps positions as they are in the whole. */
function match(text: string, part: Span, rule: string): MatchResult {
  origin = part.start;
  return grammar.match(text.slice(part.start, part.end), rule);
}

/** The statements of the `parts` of a line that has no comment. */
export function parseLine(text: string, parts: readonly Span[]): Statement[] {
  const statements = parts.flatMap((part): Statement[] =>
    semantics(match(text, part, 'line')).tree(),
  );
  return statements.filter((statement) => !isBlank(statement));
}

export function parseExpression(text: string, part: Span): Expression | undefined {
  const result = match(text, part, 'expression');
  return result.succeeded() ? semantics(result).tree() : undefined;
}

/** The statement in `part`, read as more values of a list even though it starts with a name. */
export function parseValues(text: string, part: Span): Operation {
  return semantics(match(text, part, 'body_values')).tree();
}
