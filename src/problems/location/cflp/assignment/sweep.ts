import { indices, total } from "../../../../collections/arrays.js";
import { gatherPoints } from "../../../../geometry/space.js";
import type { Random } from "../../../../runtime/random.js";
import { loadTolerance } from "../../../../runtime/tolerances.js";
import { type CpmpInstance, costFunction, loadLimits } from "../../cpmp/index.js";
import { Beam } from "./beam.js";
import { Beliefs, reducedCosts } from "./beliefs.js";
import { keepBest, type Pairs, reorder } from "./pairs.js";
import { sweepOrder } from "./sweep-order.js";

const tuning = {
  /** Beside each client's best pair, reduced costs choose so many more for each client, or for each site if that is fewer. */
  candidates: { perClient: 6, perSite: 120 },
  /** The beliefs keep this share of them, and none whose probability is below exp(−`penalty`). */
  kept: { share: 0.45, penalty: 8 },
  /** Rounds of belief propagation before and after that. */
  rounds: { first: 12, second: 14 },
  /** After a dead end, the unfinished sites and `margin` more are swept again, a little hotter, up to `most` times. They need `slackShare` of their share of the slack. */
  restart: { most: 3, margin: 3, fewestSites: 16, slackShare: 0.7, heating: 1.2 },
};

export interface SweepPlan {
  /** By site in the order given, the price of its capacity. */
  readonly prices: Float64Array;
  /** Of the belief propagation, in units of cost. */
  readonly temperature: number;
  readonly width: number;
  readonly random: Random;
  stop(): boolean;
}

/**
 * Assigns some clients to some sites by a beam search that belief propagation guides. Returns the place of each client's
 * site among those given, or nothing if it finds no way. It takes a pass over all their pairs.
 */
export function sweep(
  instance: CpmpInstance,
  clients: Int32Array,
  sites: Int32Array,
  plan: SweepPlan,
  restarts = tuning.restart.most,
): Int32Array | undefined {
  const all = allPairs(instance, clients, sites);
  const beliefs = orderedBeliefs(all, plan);
  if (!beliefs) return undefined;
  const assignment = new Beam(beliefs.pairs, beliefs.lookahead(), plan.width).search(plan.stop);
  if (!assignment.includes(-1)) return assignment;
  if (restarts === 0 || plan.stop()) return undefined;

  const places = sitesToRedo(all, beliefs.pairs, assignment);
  const isRedone = new Set([-1, ...places]);
  const rest = indices(clients.length).filter((client) => isRedone.has(assignment[client]));
  const found = sweep(
    instance,
    rest.map((client) => clients[client]),
    places.map((place) => sites[place]),
    {
      ...plan,
      prices: gatherPoints(plan.prices, 1, places),
      temperature: tuning.restart.heating * plan.temperature,
    },
    restarts - 1,
  );
  if (!found) return undefined;
  for (const [k, client] of rest.entries()) assignment[client] = places[found[k]];
  return assignment;
}

/** The beliefs on the pairs that matter, with the clients in the order of a sweep; nothing if those pairs cannot do. */
function orderedBeliefs(all: Pairs, { prices, temperature, random, stop }: SweepPlan): Beliefs | undefined {
  const { candidates, kept, rounds } = tuning;
  const extra = Math.min(candidates.perClient * all.clients.length, candidates.perSite * all.rooms.length);
  const coarse = keepBest(all, reducedCosts(all, prices), extra);
  if (!coarse) return undefined;
  let beliefs = new Beliefs(coarse.pairs, prices, temperature);
  beliefs.propagate(rounds.first, stop);
  const fine = keepBest(coarse.pairs, beliefs.penalties(), kept.share * extra, kept.penalty);
  if (!fine) return undefined;
  beliefs = beliefs.restrict(fine);
  beliefs.propagate(rounds.second, stop);
  return beliefs.restrict(reorder(fine.pairs, sweepOrder(fine.pairs, beliefs.penalties(), random)));
}

/** After a dead end: the sites that the beam had not finished, and the last that it had, until they hold enough of the slack. */
function sitesToRedo(
  all: Pairs,
  { clients, starts, sites, rooms }: Pairs,
  assignment: Int32Array,
): Int32Array {
  const lastPlaces = new Int32Array(rooms.length).fill(-1);
  for (let k = 0; k < clients.length; k++) {
    for (let pair = starts[k]; pair < starts[k + 1]; pair++) lastPlaces[sites[pair]] = k;
  }
  const deadEnd = clients.findIndex((client) => assignment[client] < 0);
  const unfinished = lastPlaces.filter((place) => place >= deadEnd).length;
  const unused = all.rooms.slice();
  for (const [client, site] of assignment.entries())
    if (site >= 0) unused[site] -= all.demands[all.starts[client]];
  const { margin, fewestSites, slackShare } = tuning.restart;
  const order = indices(rooms.length).sort((a, b) => lastPlaces[b] - lastPlaces[a]);
  let count = Math.max(fewestSites, unfinished + margin);
  let slack = order.subarray(count).reduce((left, site) => left - unused[site], all.slack);
  while (count < order.length && slack < (slackShare * all.slack * count) / order.length)
    slack += unused[order[count++]];
  return order.slice(0, count);
}

function allPairs(instance: CpmpInstance, clients: Int32Array, sites: Int32Array): Pairs {
  const cost = costFunction(instance);
  const servesItself = new Set(instance.selfService ? sites : []);
  const starts = new Int32Array(clients.length + 1);
  const places = new Int32Array(clients.length * sites.length);
  const [demands, costs] = [new Float64Array(places.length), new Float64Array(places.length)];
  let [count, demand] = [0, 0];
  for (const [k, client] of clients.entries()) {
    const isPinned = servesItself.has(client);
    for (let place = 0; place < sites.length; place++) {
      costs[count] = isPinned && sites[place] !== client ? Infinity : cost(client, sites[place]);
      if (costs[count] === Infinity) continue;
      demands[count] = instance.demands[client];
      places[count++] = place;
    }
    starts[k + 1] = count;
    demand += instance.demands[client];
  }
  // Rooms are counted down client by client, so half the tolerance is kept back for their rounding errors.
  const limits = loadLimits(instance, loadTolerance / 2);
  const rooms = Float64Array.from(sites, (site) => Math.min(limits[site], demand * (1 + loadTolerance)));
  const slack = total(rooms) - demand * (1 - loadTolerance);
  return {
    clients: indices(clients.length),
    starts,
    sites: places.subarray(0, count),
    demands: demands.subarray(0, count),
    costs: costs.subarray(0, count),
    settled: new Int32Array(clients.length).fill(-1),
    rooms,
    mostUnused: rooms.map((room) => Math.min(slack, room - instance.minLoad * (1 - loadTolerance / 2))),
    slack,
  };
}
