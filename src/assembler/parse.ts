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
  return { ...span(node), text: node.sourceString };
}

/** The trees of a list's members, without its commas. */
function members(list: Node): Operand[] {
  return list.children.filter((child) => !child.isTerminal()).map((child) => child.tree());
}

function expression(first: Node, operators: Node, others: Node): Expression {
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

function unary(sign: Node, term: Node): Expression {
  const operand: Expression = term.tree();
  const operator = sign.sourceString.toLowerCase();
  return { kind: 'unary', operator, operand, start: span(sign).start, end: operand.end };
}

function string(node: Node): Operand {
  return { kind: 'string', text: node.sourceString.slice(1, -1), ...span(node) };
}

function operation(name: Word, operands: Node, rest: Word): Operation {
  return { kind: 'operation', name, operands: members(operands.child(0)), rest };
}

function nothingAt(position: number): Word {
  return { start: position, end: position, text: '' };
}

// Ohm exports `makeRecipe` for generated code, and leaves it out of its types.
const grammar = (ohm as unknown as { makeRecipe(recipe: string): Grammar }).makeRecipe(RECIPE);

const semantics = grammar.createSemantics().addOperation<unknown>('tree', {
  Line: (list) => list.tree(),
  NonemptyListOf: (first, _, others) => [first, ...others.children].flatMap((s) => s.tree()),
  Statement: (labels, body) => [...labels.children.map((label) => label.tree()), body.tree()],
  Label: (name, _) => ({ kind: 'label', name: word(name) }),

  Body_constant: (name, _, value, _stop) => ({
    kind: 'constant',
    name: word(name),
    value: value.tree(),
  }),
  Body_directive: (_, directive) => directive.tree(),
  Body_call: (name, _open, operands, close, _stop) =>
    operation(word(name), operands, nothingAt(span(close).end)),
  Body_operation: (name, operands, rest) => operation(word(name), operands, word(rest)),
  Body_values: (list, rest) => operation(nothingAt(span(list).start), list, word(rest)),

  Directive_alias: (_, name, _sign, body) => ({
    kind: 'alias',
    name: word(name),
    body: word(body),
  }),
  Directive_macro: (_, name, parameters, rest) => ({
    kind: 'macro',
    name: word(name),
    parameters: parameters.children.filter((p) => !p.isTerminal()).map((p) => p.sourceString),
    rest: word(rest),
  }),
  Directive_data: (name, list, rest) => operation(word(name), list, word(rest)),

  Operand_register(node) {
    const number = registerNumber(node.sourceString);
    if (number !== undefined) return { kind: 'register', number, ...span(node) };
    return { kind: 'value', value: { kind: 'word', ...word(node) }, ...span(node) };
  },
  Operand_string: string,
  Operand_base: (base) => ({ kind: 'indexed', base: base.tree(), ...span(base) }),
  Operand_value(node, _, bases) {
    const value: Expression = node.tree();
    const { start, end } = value;
    if (bases.numChildren === 0) return { kind: 'value', value, start, end };
    const base = bases.child(0);
    return { kind: 'indexed', offset: value, base: base.tree(), start, end: span(base).end };
  },
  Base: (_open, register, _close) => word(register),

  Item_string: string,
  Item_value(node, _, count) {
    const value: Expression = node.tree();
    const repeat: Expression | undefined = count.children[0]?.tree();
    return { kind: 'value', value, repeat, start: value.start, end: (repeat ?? value).end };
  },

  Datum: expression,
  Expression: expression,
  Term_word: (node) => ({ kind: 'word', ...word(node) }),
  Term_character: (node) => ({
    kind: 'character',
    text: node.sourceString.slice(1, -1),
    ...span(node),
  }),
  Term_group: (open, inner, close) => ({
    ...inner.tree(),
    start: span(open).start,
    end: span(close).end,
  }),
  Term_unary: unary,
  Term_half: unary,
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

/** The statements of a line that has no comment. */
export function parseLine(text: string): Statement[] {
  const line = match(text, { start: 0, end: text.length }, 'Line');
  const statements: Statement[] = semantics(line).tree();
  return statements.filter((statement) => !isBlank(statement));
}

export function parseExpression(text: string, part: Span): Expression | undefined {
  const result = match(text, part, 'Expression');
  return result.succeeded() ? semantics(result).tree() : undefined;
}

/** The statement in `part`, read as more values of a list even though it starts with a name. */
export function parseValues(text: string, part: Span): Operation {
  return semantics(match(text, part, 'Body_values')).tree();
}
