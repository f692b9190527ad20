import type { Run } from "../../runtime/run.js";
import { SearchState } from "./adaptive/search-state.js";
import { Dive } from "./feasibility/dive.js";
import type { OpeningOptions } from "./model-search.js";
import { RelaxationStep } from "./relaxation/relaxation-step.js";
import type { Incumbent, SearchedModel } from "./searched-model.js";

/** The better of the root node's solution and a dive's. A caller's start, or a run without the root, is left as it is. */
export function withDive(
  run: Run<unknown>,
  subject: SearchedModel,
  { root = true }: OpeningOptions,
  first: Incumbent | undefined,
): Incumbent | undefined {
  if (!root || subject.start || run.stopped || !subject.model.integer?.includes(1)) return first;
  const state = new SearchState(run, subject);
  if (!state.allowsBareTree) return first;
  if (first) state.adopt(first);
  const relaxation = new RelaxationStep(state);
  try {
    const dive = new Dive(state);
    relaxation.apply();
    // One dive, by the most exact relaxation.
    state.guides.reverse();
    if (dive.weight() > 0) dive.apply();
    return state.best?.whole;
  } finally {
    relaxation.dispose();
    state.dispose();
  }
}
