// The entry of the thread in which `solve` runs a model that it may have to stop.
import { loadThreads } from "../runtime/threads.js";
import { serveTask } from "./serve-task.js";

await (await loadThreads())?.serve(serveTask);
