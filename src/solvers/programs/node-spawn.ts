import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";

const shell = process.platform === "win32" ? undefined : "/bin/sh";

/**
 * A solver listens for Ctrl-C only while it searches, and one that came while it wrote its answer would lose that. A
 * signal that is ignored stays so across exec, until the program sets a handler of its own.
 */
const ignoringInterrupts = `trap '' INT; exec "$@"`;

/** Reads a process id and a folder, two lines at a time. Once its input ends, it removes the last pair. */
const cleaningUp = `
trap '' INT TERM HUP
while read -r first && IFS= read -r second; do id=$first folder=$second; done
[ -z "$id" ] || { kill -KILL "$id"; command -p rm -rf -- "$folder"; }`;

let cleaner: Writable | undefined;

/** Starts a program in a temporary folder. Neither outlives this thread, even if the whole process is killed. */
export function spawnIn(
  folder: string,
  path: string,
  words: readonly string[],
): ChildProcessByStdio<null, Readable, Readable> {
  const [file, ...rest] = shell ? [shell, "-c", ignoringInterrupts, "sh", path, ...words] : [path, ...words];
  const child = spawn(file, rest, { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  if (shell && child.pid && !folder.includes("\n")) {
    cleaner ??= startCleaner(shell);
    cleaner.write(`${child.pid}\n${folder}\n`);
    child.on("exit", () => cleaner?.write("\n\n"));
  }
  return child;
}

function startCleaner(path: string): Writable {
  const child = spawn(path, ["-c", cleaningUp], { stdio: ["pipe", "ignore", "ignore"] });
  // Without it programs still run, and are cleaned up after in the ordinary way.
  child.on("error", () => {}).unref();
  return (child.stdin as Socket).on("error", () => {}).unref();
}
