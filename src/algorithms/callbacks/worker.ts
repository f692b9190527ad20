// The entry of the thread in which `solve` and `benders` run our own tree, if it may have to be stopped.
import { loadThreads } from "../../runtime/threads.js";
import { serveTask, type WorkerTask } from "../../solvers/serve-task.js";
import { type CallLine, remoteCallbacks } from "./calls.js";
import { loadWrapper } from "./wrapper.js";

export interface WrappingData {
  readonly line: CallLine;
  readonly master?: Uint8Array;
}

await (await loadThreads())?.serve<WorkerTask & { readonly wrapping: WrappingData }>((assignment) => {
  const { line, master } = assignment.task.wrapping;
  return serveTask(assignment, (run) => loadWrapper(run, remoteCallbacks(line, assignment.post), master));
});
