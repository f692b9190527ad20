/**
 * The cooling schedule T(t) = initial × (final / initial)^t, where t is the share of the annealing that is done, from 0
 * to 1. Measure t in moves and not in seconds, and a seed repeats the run.
 */
export function geometricCooling(initial: number, final: number): (progress: number) => number {
  if (!(initial >= 0 && final >= 0)) {
    throw new RangeError(`Temperatures must be zero or more, not ${initial} and ${final}.`);
  }
  const ratio = initial > 0 ? final / initial : 0;
  return (progress) => initial * ratio ** progress;
}

/**
 * Draws how much worse a move may be and still be accepted: −T ln u, for a uniform u. To accept a change Δ below this is
 * the Metropolis rule, with probability exp(−Δ / T). Drawn beforehand, it lets a search abandon a move half evaluated.
 */
export function acceptanceThreshold(temperature: number, random: { next(): number }): number {
  return -temperature * Math.log(1 - random.next());
}
