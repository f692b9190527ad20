import type { CpmpRelaxation } from "./relaxation.js";
import { closed, opened, undecided } from "./site-states.js";

/**
 * The test of Mulvey and Beck (1984): a site is settled if swapping it into, or out of, the best p lifts L by `gap`,
 * the distance from the last evaluation to the best objective. With a range of open sites, the test is by reduced values.
 */
export function fixSites({ siteStates, values, chosen, selection }: CpmpRelaxation, gap: number): void {
  if (selection) {
    for (let site = 0; site < siteStates.length; site++) {
      if (siteStates[site] !== undecided || selection.penalty(site) < gap) continue;
      siteStates[site] = selection.reducedValue(site) > 0 ? opened : closed;
    }
    return;
  }
  const isChosen = new Set(chosen);
  let worstIn = Infinity;
  let bestOut = -Infinity;
  for (const [site, state] of siteStates.entries()) {
    if (state !== undecided) continue;
    if (isChosen.has(site)) worstIn = Math.min(worstIn, values[site]);
    else bestOut = Math.max(bestOut, values[site]);
  }
  for (const [site, state] of siteStates.entries()) {
    if (state !== undecided) continue;
    const loss = isChosen.has(site) ? values[site] - bestOut : worstIn - values[site];
    if (loss >= gap) siteStates[site] = isChosen.has(site) ? opened : closed;
  }
}
