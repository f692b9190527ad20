// The entry of every thread that runs a method.
import { loadThreads } from "../run/threads.js";
import { loadProblem } from "./registry.js";
import { performTask } from "./task.js";

await (await loadThreads())?.serve(performTask, loadProblem);
