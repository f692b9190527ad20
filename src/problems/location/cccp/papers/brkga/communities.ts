import { indices, mean } from "../../../../../collections/arrays.js";
import type { Random } from "../../../../../runtime/random.js";

/** Label propagation usually settles in a few rounds, but ties can make it oscillate. */
const mostRounds = 20;

/** Label propagation (Raghavan, Albert and Kumara 2007) on the graph of well-correlated chromosomes: a label for each. */
export function findCommunities(
  chromosomes: readonly Float32Array[],
  leastCorrelation: number,
  random: Random,
): Int32Array {
  const standard = chromosomes.map(standardize);
  const neighbours = standard.map((): number[] => []);
  for (let a = 0; a < standard.length; a++) {
    for (let b = 0; b < a; b++) {
      let correlation = 0;
      for (let k = 0; k < standard[a].length; k++) correlation += standard[a][k] * standard[b][k];
      if (correlation < leastCorrelation) continue;
      neighbours[a].push(b);
      neighbours[b].push(a);
    }
  }
  const labels = indices(standard.length);
  for (let round = 0, changed = true; changed && round < mostRounds; round++) {
    changed = false;
    for (const node of random.sample(labels.length, labels.length)) {
      const votes = new Int32Array(labels.length);
      for (const other of neighbours[node]) votes[labels[other]]++;
      const winner = votes.reduce((best, count, label) => (count > votes[best] ? label : best), labels[node]);
      changed ||= winner !== labels[node];
      labels[node] = winner;
    }
  }
  return labels;
}

/** With mean 0 and length 1, so that Pearson's correlation is a dot product. */
function standardize(keys: Float32Array): Float32Array {
  const average = mean(keys);
  const length = Math.sqrt(keys.reduce((total, key) => total + (key - average) ** 2, 0)) || 1;
  return keys.map((key) => (key - average) / length);
}
