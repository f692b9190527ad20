import { indexList } from "../../../collections/arrays.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";

/** A graph whose vertices have weights. Those without a positive one are never chosen. */
export interface WeightedGraph {
  readonly neighbours: readonly (readonly number[])[];
  readonly weights: Float64Array;
}

/** A stable set of the greatest weight. `bound` exceeds its weight only if the search gave up, after `mostVisits`. */
export function heaviestStableSet(
  graph: WeightedGraph,
  mostVisits: number,
): { chosen: number[]; bound: number } {
  const { weights } = graph;
  const order = indexList(weights.length)
    .filter((vertex) => weights[vertex] > 0)
    .sort((a, b) => weights[a] - weights[b]);
  const search = new StableSetSearch(graph, order, mostVisits);
  const bound = search.solve();
  return { chosen: search.best.map((rank) => order[rank]), bound };
}

/** What the search keeps at one depth. Sets of vertices are bits. */
interface Level {
  readonly candidates: Int32Array;
  /** The candidates as the cover finished with them, and a bound on the stable sets among those up to each. */
  readonly covered: Int32Array;
  readonly bounds: Float64Array;
}

/**
 * Branch and bound over vertices numbered by rising weight. A stable set takes at most one vertex of a clique, so weighted
 * cliques that cover each vertex's weight bound it (Held, Cook and Sewell 2012).
 */
class StableSetSearch {
  best: number[] = [];
  private bestWeight = 0;
  private visitsLeft: number;
  private readonly words: number;
  private readonly weights: Float64Array;
  private readonly adjacent: Int32Array;
  private readonly levels: Level[] = [];
  private readonly path: number[] = [];
  private readonly residual: Float64Array;
  private readonly uncovered: Int32Array;
  private readonly joinable: Int32Array;
  private readonly clique: Int32Array;

  constructor({ neighbours, weights }: WeightedGraph, order: readonly number[], mostVisits: number) {
    const size = order.length;
    this.visitsLeft = mostVisits;
    this.words = (size + 31) >> 5;
    this.weights = Float64Array.from(order, (vertex) => weights[vertex]);
    this.adjacent = new Int32Array(size * this.words);
    const rankOf = new Int32Array(weights.length).fill(-1);
    for (let rank = 0; rank < size; rank++) rankOf[order[rank]] = rank;
    for (let rank = 0; rank < size; rank++) {
      for (const neighbour of neighbours[order[rank]]) {
        const other = rankOf[neighbour];
        if (other >= 0) this.adjacent[rank * this.words + (other >> 5)] |= 1 << other;
      }
    }
    this.residual = new Float64Array(size);
    this.clique = new Int32Array(size);
    this.uncovered = new Int32Array(this.words);
    this.joinable = new Int32Array(this.words);
  }

  /** Returns a bound on the greatest weight. */
  solve(): number {
    const { candidates } = this.level(0);
    for (let vertex = 0; vertex < this.weights.length; vertex++) candidates[vertex >> 5] |= 1 << vertex;
    const unexplored = this.extend(0, 0);
    return Math.max(this.bestWeight, unexplored);
  }

  /** Tries the candidates at a depth, the heaviest first. Returns a bound on what it had to leave out, or else 0. */
  private extend(depth: number, weight: number): number {
    const { words, adjacent, path } = this;
    const level = this.level(depth);
    const { candidates, covered, bounds } = level;
    const count = this.cover(level);
    if (count === 0 && weight > this.bestWeight)
      [this.best, this.bestWeight] = [path.slice(0, depth), weight];
    for (let k = count - 1; k >= 0 && weight + bounds[k] > this.bestWeight * (1 + roundingTolerance); k--) {
      if (this.visitsLeft < 0 && this.bestWeight > 0) return weight + bounds[k];
      const vertex = covered[k];
      candidates[vertex >> 5] &= ~(1 << vertex);
      const next = this.level(depth + 1).candidates;
      for (let word = 0; word < words; word++)
        next[word] = candidates[word] & ~adjacent[vertex * words + word];
      path[depth] = vertex;
      if (this.extend(depth + 1, weight + this.weights[vertex]) > 0) return weight + bounds[k];
    }
    return 0;
  }

  /** Takes greedy cliques, each as heavy as the lightest residual weight in it. Returns the number of candidates. */
  private cover({ candidates, covered, bounds }: Level): number {
    const { words, adjacent, residual, uncovered, joinable, clique } = this;
    residual.set(this.weights);
    uncovered.set(candidates);
    let [count, bound] = [0, 0];
    for (;;) {
      let [size, lightest] = [0, Infinity];
      for (let word = 0; word < words; word++) joinable[word] = uncovered[word];
      for (let word = 0; word < words; word++) {
        while (joinable[word] !== 0) {
          const vertex = 32 * word + 31 - Math.clz32(joinable[word] & -joinable[word]);
          for (let later = word; later < words; later++) joinable[later] &= adjacent[vertex * words + later];
          clique[size++] = vertex;
          lightest = Math.min(lightest, residual[vertex]);
        }
      }
      if (size === 0) return count;
      this.visitsLeft -= size;
      bound += lightest;
      for (let k = 0; k < size; k++) {
        const vertex = clique[k];
        residual[vertex] -= lightest;
        if (residual[vertex] > 0) continue;
        uncovered[vertex >> 5] &= ~(1 << vertex);
        covered[count] = vertex;
        bounds[count++] = bound;
      }
    }
  }

  private level(depth: number): Level {
    const size = this.weights.length;
    this.levels[depth] ??= {
      candidates: new Int32Array(this.words),
      covered: new Int32Array(size),
      bounds: new Float64Array(size),
    };
    return this.levels[depth];
  }
}
