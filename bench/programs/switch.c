/* A jump table: a stack machine whose program finds the lengths of Collatz sequences. */
#include "pagewalk.h"

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, AND, HALVE, LESS, JUMP, UNLESS, STOP };
enum { START, VALUE, STEPS };

static const int program[] = {
    /*  0 */ LOAD, START, STORE, VALUE,
    /*  4 */ PUSH, 1, LOAD, VALUE, LESS, UNLESS, 46,
    /* 11 */ LOAD, VALUE, PUSH, 1, AND, UNLESS, 32,
    /* 18 */ LOAD, VALUE, PUSH, 3, MULTIPLY, PUSH, 1, ADD, STORE, VALUE, JUMP, 37, STOP, STOP,
    /* 32 */ LOAD, VALUE, HALVE, STORE, VALUE,
    /* 37 */ LOAD, STEPS, PUSH, 1, ADD, STORE, STEPS, JUMP, 4,
    /* 46 */ STOP,
};

__attribute__((noipa)) static void run(const int *code, unsigned *variables) {
  unsigned stack[16], *top = stack;
  for (const int *at = code;;) {
    switch (*at++) {
      case PUSH: *++top = *at++; break;
      case LOAD: *++top = variables[*at++]; break;
      case STORE: variables[*at++] = *top--; break;
      case ADD: top--, *top += top[1]; break;
      case MULTIPLY: top--, *top *= top[1]; break;
      case AND: top--, *top &= top[1]; break;
      case HALVE: *top >>= 1; break;
      case LESS: top--, *top = *top < top[1]; break;
      case JUMP: at = code + *at; break;
      case UNLESS: at = *top-- ? at + 1 : code + *at; break;
      default: return;
    }
  }
}

int main(void) {
  unsigned variables[3] = {0};
  for (variables[START] = 1; variables[START] <= 300 * ROUNDS; variables[START]++)
    run(program, variables);
  print_int(variables[STEPS]);
  return 0;
}
