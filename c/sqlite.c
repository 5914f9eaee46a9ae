/* Runs the SQL on standard input, in the database that the argument names or else in memory. */
#include <sqlite3.h>
#include <stdio.h>

static int print_row(void *unused, int count, char **values, char **names) {
  for (int i = 0; i < count; i++) printf("%s%c", values[i] ?: "", i + 1 < count ? '|' : '\n');
  return 0;
}

int main(int argc, char **argv) {
  char *sql = NULL;
  size_t size = 0;
  sqlite3 *database;
  if (getdelim(&sql, &size, '\0', stdin) < 0) return 0;
  if (sqlite3_open(argc > 1 ? argv[1] : ":memory:", &database) != SQLITE_OK ||
      sqlite3_exec(database, sql, print_row, NULL, NULL) != SQLITE_OK) {
    fprintf(stderr, "%s\n", sqlite3_errmsg(database));
    return 1;
  }
  return sqlite3_close(database);
}
