// The process that builds one formulation of one instance, and solves it or computes a bound.

import { readAgain } from "../../framework/instance.js";
import { loadProblem } from "../../problems/catalogue.js";
import { serveParent } from "../child-process.js";
import { performTrial } from "./perform-trial.js";
import type { TrialRequest, TrialUpdate } from "./request.js";

const parent = process.ppid;

// A solve blocks the event loop, so this is the only way to notice that nobody waits for it any more.
const orphaned = {
  get aborted(): boolean {
    return process.ppid !== parent;
  },
};

serveParent<TrialRequest, TrialUpdate>(async (request, post) => {
  const problem = await loadProblem(request.problem);
  const data = request.reading ? await readAgain(problem, request.reading) : request.data;
  await performTrial(problem, { ...request, data }, post, orphaned);
});
