/* Files, folders, descriptors and pipes, and the errno of each way to fail. */
#include "show.h"
#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/wait.h>

static char *volatile nowhere = (char *)16;

static void descriptors(void) {
  char text[16] = "";
  struct stat status;
  int file = open("a", O_RDWR | O_CREAT | O_EXCL, 0644);
  SHOW(writev(file, (struct iovec[]){{"abc", 3}, {"defg", 4}}, 2));
  SHOW(lseek(file, 10000, SEEK_SET));
  SHOW(write(dup(file), "z", 1));
  SHOW(lseek(file, 0, SEEK_CUR));
  SHOW((fstat(file, &status), status.st_size));
  SHOW(pread(file, text, 9, 2));
  puts(text);
  SHOW(ftruncate(file, 3));
  SHOW(truncate("a", 5));
  SHOW((stat("a", &status), status.st_size + S_ISREG(status.st_mode)));
  SHOW((posix_fallocate(file, 4000, 200), lseek(file, 0, SEEK_END)));
  SHOW(open("a", O_RDWR | O_CREAT | O_EXCL, 0644));
  SHOW(open("missing", O_RDONLY));
  SHOW(open("a/b", O_RDONLY));
  SHOW(write(open("a", O_RDONLY), "x", 1));
  SHOW(lseek(file, -1, SEEK_SET));
  SHOW(close(99));
  SHOW(write(file, nowhere, 4));
  SHOW(open(nowhere, O_RDONLY));
  SHOW(syscall(SYS_fstat64, file, nowhere));
  SHOW(syscall(SYS_getrusage, 0, nowhere));
  SHOW(unlink("a"));
  SHOW(pread(file, text, 2, 0));
  SHOW(access("a", F_OK));
}

static void folders(void) {
  SHOW(mkdir("d", 0755));
  SHOW(mkdir("d", 0755));
  FILE *file = fopen("d/one", "w");
  for (int i = 0; i < 300; i++) fprintf(file, "line %d of a file that takes many pages\n", i);
  fclose(file);
  SHOW(rename("d/one", "d/two"));
  fputs("appended\n", file = fopen("d/two", "a"));
  fclose(file);
  SHOW(rmdir("d"));
  SHOW(open("d", O_WRONLY));
  SHOW(chdir("d"));
  struct dirent **names;
  for (int i = 0, count = scandir(".", &names, NULL, alphasort); i < count; i++)
    printf("%s %d\n", names[i]->d_name, names[i]->d_type);
  SHOW(rename("two", "../kept"));
  SHOW(chdir(".."));
  SHOW(rmdir("d"));
  fputs("for now", file = tmpfile());
  rewind(file);
  SHOW(fgetc(file));
}

static void pipes(void) {
  static char block[100000];
  int ends[2], total = 0;
  SHOW(pipe(ends));
  if (fork() == 0) _exit(write(ends[1], memset(block, 3, sizeof block), sizeof block) < 0);
  close(ends[1]);
  for (int count; (count = read(ends[0], block, 5000)) > 0;) total += count * block[count - 1];
  SHOW(total);
  SHOW(lseek(ends[0], 0, SEEK_SET));
  wait(NULL);
}

int main(void) {
  descriptors();
  folders();
  pipes();
}
