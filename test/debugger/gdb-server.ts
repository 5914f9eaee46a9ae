import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Starts `debug --gdb` in a workspace, on a free port. */
export async function waitingForGdb({ start }, line) {
  const child = start(`debug --gdb 0 ${line}`);
  onTestFinished(() => void child.kill());
  const printed = { stdout: '', stderr: '' };
  for (const name of Object.keys(printed))
    child[name].on('data', (text) => (printed[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...printed }));
  const port = await new Promise<number>((found, fail) => {
    child.stderr.on('data', () => {
      const [, digits] = /127\.0\.0\.1:(\d+)'/.exec(printed.stderr) ?? [];
      if (digits) found(Number(digits));
    });
    void ended.then(() => fail(new Error(printed.stderr)));
  });
  return { child, port, ended };
}
