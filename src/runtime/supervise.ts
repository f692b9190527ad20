import { InputError } from "./errors.js";
import type { Launch, Threads } from "./launch.js";
import type { Result } from "./result.js";
import type { Run } from "./run.js";

/** What a working thread tells its supervisor. */
export type Report<Solution> =
  | { readonly kind: "solution" | "restated"; readonly solution: Solution; readonly objective: number }
  | { readonly kind: "bound"; readonly bound: number }
  | { readonly kind: "log"; readonly line: string }
  | { readonly kind: "end"; readonly result: Omit<Result<Solution>, "solution" | "trace"> };

const pollMilliseconds = 20;
/** Stopped threads get these seconds to end by themselves, and this share of the run's time, up to `longestShare`. */
const grace = { seconds: 0.3, share: 0.01, longestShare: 1 } as const;

/** A thread's last report. Its solutions have gone before it, and the supervisor keeps a trace of its own. */
export function endReport(run: Run<unknown>): Extract<Report<never>, { kind: "end" }> {
  const { solution: _solution, trace: _trace, ...result } = run.result();
  return { kind: "end", result };
}

/** Merges the threads' reports into one run, whatever their order of arrival. */
export function mergeReports<Solution>(
  run: Run<Solution>,
  { onSolution, onLog }: { onSolution?(solution: Solution): void; onLog?(line: string): void } = {},
): (report: Report<Solution>, thread: number) => void {
  let bestThread = 0;
  return (report, thread) => {
    if (report.kind === "log") {
      onLog?.(report.line);
    } else if (report.kind === "bound") {
      run.tighten(report.bound);
    } else if (report.kind !== "end") {
      const winsTie =
        report.objective === run.objective && (thread < bestThread || report.kind === "restated");
      if (!run.record(report.solution, report.objective) && !winsTie) return;
      run.best = report.solution;
      bestThread = thread;
      onSolution?.(report.solution);
    } else {
      const { status, stoppedBy, message, details } = report.result;
      if (status === "infeasible" || status === "unbounded") run.prove(status, message);
      // An interruption is the supervisor's own signal coming back; it knows the real reason.
      else if (stoppedBy !== "interrupted") run.note(stoppedBy, message);
      Object.assign(run.details, { ...details, ...(thread > 0 ? run.details : {}) });
    }
  };
}

/**
 * Runs threads until they end or the run stops. A thread that does not heed the stop signal, deep in a solver call,
 * is killed after a short grace; what it reported until then stands. If `onMessage` throws, as a caller's listener may,
 * the threads are stopped and the error is thrown from here.
 */
export async function supervise<Solution>(
  threads: Threads,
  run: Run<Solution>,
  launch: Launch,
): Promise<void> {
  let thrown: { readonly error: unknown } | undefined;
  const pool = threads.launch({
    ...launch,
    onMessage(message, thread): void {
      if (thrown) return;
      try {
        launch.onMessage(message, thread);
      } catch (error) {
        thrown = { error };
      }
      // Once a thread that leads has settled the run, the others have nothing left to say.
      if (launch.headStart && thread === 0 && settles(message as Report<Solution>, run)) pool.kill();
    },
  });
  const { limits } = run;
  let killAt = Infinity;
  const watch = setInterval(() => {
    // A repeatable run must not be cut short because one thread happened to be ahead of another.
    const stopped = limits.repeatable ? limits.expired : run.stopped;
    if ((stopped || thrown) && killAt === Infinity) {
      pool.stop();
      killAt = limits.elapsed + grace.seconds + Math.min(grace.longestShare, grace.share * limits.elapsed);
    }
    if (limits.elapsed <= killAt) return;
    pool.kill();
    clearInterval(watch);
  }, pollMilliseconds);
  try {
    await pool.ended;
  } catch (error) {
    if (isOutOfMemory(error))
      run.halt("memory", "The run ran out of memory. Fewer threads or another method may need less.");
    else thrown ??= { error: withItsClass(error) };
  }
  clearInterval(watch);
  if (thrown) throw thrown.error;
}

/** Errors lose their class on the way between threads. */
function withItsClass(error: unknown): unknown {
  return error instanceof Error && error.name === "InputError" ? new InputError(error.message) : error;
}

/** Whether a thread has ended by a proof, and the solution that it proved has come, which may be another's. */
function settles(report: Report<unknown>, run: Run<unknown>): boolean {
  if (report.kind !== "end") return false;
  const { stoppedBy, objective } = report.result;
  const hasCome = objective === null || run.direction * (run.objective - objective) <= 0;
  return hasCome && (stoppedBy === "finished" || stoppedBy === "gap");
}

function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && /out of memory|memory limit|allocation failed/i.test(error.message);
}
