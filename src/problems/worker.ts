// The entry of every thread that runs a method.
import { loadThreads } from "../runtime/threads.js";
import { loadProblem } from "./catalogue.js";
import { performTask } from "./task.js";

await (await loadThreads())?.serve(performTask, loadProblem);
