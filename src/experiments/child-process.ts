import { fork } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../runtime/errors.js";
import { packageFile } from "./package-file.js";

/** Work for a process of its own. */
export interface Errand<Request, Update> {
  /** A module that calls `serveErrand`, relative to the built command line, such as "bench/child.js". */
  readonly entry: string;
  readonly request: Request;
  /** The process is killed after this many seconds. */
  readonly deadline?: number;
  readonly signal: AbortSignal;
  onUpdate(update: Update): void;
  /** Called with whatever the process prints. */
  onOutput?(text: string): void;
}

/** How an errand ended, if not well. */
export interface Failure {
  readonly cause: "input" | "crash" | "deadline" | "interrupted";
  readonly message: string;
}

type Message<Update> = { readonly update: Update } | { readonly end: Failure | null };

const longestTimer = 2 ** 31 - 1;

/** Runs an errand in a child process, so that neither a crash nor a hang can take the caller with it. */
export async function runIsolated<Request, Update>(
  errand: Errand<Request, Update>,
): Promise<Failure | undefined> {
  const { deadline = Infinity, signal } = errand;
  const interrupted: Failure = { cause: "interrupted", message: "Interrupted." };
  if (signal.aborted) return interrupted;
  const child = fork(packageFile(`dist/experiments/${errand.entry}`), {
    stdio: ["ignore", "pipe", "pipe", "ipc"],
    execArgv: [],
    serialization: "advanced",
  });
  let ending: Failure | null | undefined;
  const end = (failure: Failure | null): void => {
    if (ending === undefined) ending = failure;
    child.kill("SIGKILL");
  };
  let errorText = "";
  child.stdout?.setEncoding("utf8").on("data", (text) => errand.onOutput?.(text));
  child.stderr?.setEncoding("utf8").on("data", (text) => {
    errorText = (errorText + text).slice(-20_000);
    errand.onOutput?.(text);
  });
  child.on("message", (message: Message<Update>) =>
    "end" in message ? end(message.end) : errand.onUpdate(message.update),
  );
  child.on("error", (error) => end({ cause: "crash", message: `The process failed: ${error.message}.` }));
  const onAbort = (): void => end(interrupted);
  signal.addEventListener("abort", onAbort);
  const overdue = (): void =>
    end({ cause: "deadline", message: `It was killed after ${deadline.toFixed(0)} s.` });
  const timer = setTimeout(overdue, Math.min(longestTimer, 1000 * deadline));
  child.send({ request: errand.request }, () => {});

  const killer = await new Promise<string>((resolve) =>
    child.on("close", (code, name) => resolve(name ?? `exit code ${code}`)),
  );
  clearTimeout(timer);
  // Ctrl-C and a scheduler's notice reach every process, and may reach the child first.
  if (ending === undefined && /SIGINT|SIGTERM/.test(killer)) await sleep(250);
  signal.removeEventListener("abort", onAbort);
  if (ending !== undefined) return ending ?? undefined;
  const complaint = /^.*error.*$/im.exec(errorText)?.[0].trim() ?? "";
  return { cause: "crash", message: `The process ended with ${killer}. ${complaint}`.trim() };
}

/** The child's side of `runIsolated`. */
export function serveErrand<Request, Update>(
  work: (request: Request, post: (update: Update) => void) => Promise<void>,
): void {
  const send = (message: Message<Update>): void => void process.send?.(message);
  // Nobody would record the work of an orphan.
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
  process.once("message", ({ request }: { request: Request }) =>
    work(request, (update) => send({ update })).then(
      () => send({ end: null }),
      (error) => {
        const message = error instanceof Error ? error.message : String(error);
        send({ end: { cause: error instanceof InputError ? "input" : "crash", message } });
      },
    ),
  );
}
