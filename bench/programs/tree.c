/* A binary tree of 30,000 keys, searched at random through a pointer to the comparison. */
#include "pagewalk.h"

enum { KEYS = 30000 };

struct node {
  struct node *child[2];
  unsigned key, visits;
};

typedef int comparison(const void *, const void *);

static struct node nodes[KEYS], *root;
static unsigned seed = 1;

static unsigned next_key(void) { return (seed = seed * 1664525 + 1013904223) >> 16; }

static int by_value(const void *first, const void *second) {
  unsigned a = *(const unsigned *)first, b = *(const unsigned *)second;
  return (a > b) - (a < b);
}

/* The link that leads to the key, or that would. */
__attribute__((noipa)) static struct node **find(unsigned key, comparison *compare) {
  struct node **link = &root;
  for (int order; *link && (order = compare(&key, &(*link)->key));)
    link = &(*link)->child[order > 0];
  return link;
}

int main(void) {
  for (int count = 0; count < KEYS;) {
    unsigned key = next_key();
    struct node **link = find(key, by_value);
    if (!*link) (*link = &nodes[count++])->key = key;
  }
  unsigned sum = 0;
  for (int search = 0; search < 10000 * ROUNDS; search++) {
    struct node *found = *find(next_key(), by_value);
    if (found) sum += ++found->visits;
  }
  print_int(sum);
  return 0;
}
