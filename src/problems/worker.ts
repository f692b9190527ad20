// The entry of every thread that runs a method.
import { serveTask, type Task } from "../framework/task.js";
import { loadThreads } from "../runtime/threads.js";
import { loadProblem } from "./catalogue.js";

await (await loadThreads())?.serve<Task>((assignment) => serveTask(assignment, loadProblem), loadProblem);
