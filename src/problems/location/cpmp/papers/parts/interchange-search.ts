import { indices } from "../../../../../collections/arrays.js";
import type { HeuristicContext, Plan } from "./context.js";
import type { Interchange, InterchangeState } from "./interchange.js";

/** The settings of the searches of Osman and Christofides (1994). */
interface SearchRule {
  readonly lambda: number;
  readonly selection: "first" | "best";
  readonly finalTemperature: number;
  readonly resets: number;
  /** The default is the number of clients. */
  readonly gamma?: number | undefined;
}

/** A change smaller than this share of the objective is rounding noise. */
const noise = 1e-10;

const annealing = {
  /** The final temperature is at most the first divided by this, whatever the scale of the costs. */
  leastCooling: 100,
  /** A move that costs so many temperatures has no chance, and is refused without a random draw. */
  hopeless: 30,
};

const tabu = {
  /** The tenure takes these multiples of n / `divisor` in turn, each for twice its own length. */
  tenure: { multiples: [0.9, 1, 1.1], divisor: 4 },
  /** The search ends after so many moves for each client without a better solution. */
  patience: 5,
};

/** Descends to a 1-optimal partition, and from there to a λ-optimal one. An iteration is a scan of the neighbourhood. */
export function descend(context: HeuristicContext, partition: InterchangeState, rule: SearchRule): void {
  const order = indices(partition.clusters.length);
  for (let lambda = 1; lambda <= rule.lambda && context.run.iterate(); ) {
    const before = partition.objective;
    let best: Interchange | undefined;
    partition.scan(order, lambda, (move) => {
      if (move.change >= (best?.change ?? -noise * before)) return true;
      if (rule.selection === "first") partition.apply(move);
      else best = copy(move);
      return true;
    });
    if (best) partition.apply(best);
    if (partition.objective >= before * (1 - noise)) lambda++;
    context.keep(partition.plan());
  }
}

/**
 * The hybrid of annealing and strategic oscillation: the neighbourhood is scanned in order, the temperature falls with
 * every move that is tried, and it is reset after a scan that changes nothing. An iteration is a scan.
 */
export function anneal(context: HeuristicContext, partition: InterchangeState, rule: SearchRule): void {
  const { run, clientCount } = context;
  const order = indices(partition.clusters.length);
  let first = 0;
  let feasible = 0;
  partition.scan(order, rule.lambda, ({ change }) => {
    first = Math.max(first, Math.abs(change));
    feasible++;
    return true;
  });
  if (first <= noise * partition.objective) return;
  const final = Math.min(rule.finalTemperature, first / annealing.leastCooling);
  const { gamma = clientCount } = rule;
  let temperature = first;
  let resetTemperature = first;
  let foundTemperature = first;
  let record = partition.objective;
  let tried = 0;
  for (let resets = 0; resets <= rule.resets && run.iterate(); run.random.shuffle(order)) {
    let changed = false;
    let best: Plan | undefined;
    partition.scan(order, rule.lambda, (move) => {
      if (
        move.change <= 0 ||
        (move.change < annealing.hopeless * temperature &&
          run.random.next() < Math.exp(-move.change / temperature))
      ) {
        partition.apply(move);
        changed ||= Math.abs(move.change) > noise * record;
        if (partition.objective < record * (1 - noise)) {
          record = partition.objective;
          best = partition.plan();
          foundTemperature = temperature;
          resets = 0;
        }
      }
      // βₖ = (Tₛ − T_f) / ((α + γ√k) Tₛ T_f), with α = p × feasible moves
      const rate = (first - final) / ((order.length * feasible + gamma * Math.sqrt(++tried)) * first * final);
      temperature /= 1 + rate * temperature;
      return true;
    });
    context.keep(best);
    if (changed) continue;
    resets++;
    resetTemperature /= 2;
    temperature = resetTemperature >= temperature ? resetTemperature : foundTemperature;
  }
}

/** Takes the first admissible move that improves, looking on from the last one, or else the least harmful. An iteration is a move. */
export function tabuSearch(context: HeuristicContext, partition: InterchangeState, rule: SearchRule): void {
  const { run, clientCount } = context;
  const order = indices(partition.clusters.length);
  const { multiples, divisor } = tabu.tenure;
  const tenures = run.random.shuffle(multiples.map((share) => Math.ceil((share * clientCount) / divisor)));
  /** The last step at which a client may not return to a cluster. */
  const barredUntil = new Map<number, number>();
  const key = (client: number, cluster: number): number => client * order.length + cluster;
  let record = partition.objective;
  let position = -1;
  let phase = 0;
  let phaseEnd = 2 * tenures[0];
  for (
    let step = 1, lastRecord = 0;
    step - lastRecord <= tabu.patience * clientCount && run.iterate();
    step++
  ) {
    const barred = (clients: number[], cluster: number): boolean =>
      clients.every((client) => (barredUntil.get(key(client, cluster)) ?? 0) >= step);
    let chosen: Interchange | undefined;
    partition.scan(
      order,
      rule.lambda,
      (move) => {
        if (chosen && move.change >= chosen.change) return true;
        const aspires = partition.objective + move.change < record * (1 - noise);
        if (!aspires && barred(move.fromFirst, move.second) && barred(move.fromSecond, move.first))
          return true;
        chosen = copy(move);
        return move.change >= -noise * record;
      },
      position,
    );
    if (!chosen) return;
    position = chosen.position;
    partition.apply(chosen);
    if (step > phaseEnd) phaseEnd += 2 * tenures[++phase % tenures.length];
    const until = step + tenures[phase % tenures.length];
    for (const client of chosen.fromFirst) barredUntil.set(key(client, chosen.first), until);
    for (const client of chosen.fromSecond) barredUntil.set(key(client, chosen.second), until);
    if (partition.objective >= record * (1 - noise)) continue;
    record = partition.objective;
    lastRecord = step;
    context.keep(partition.plan());
  }
}

function copy(move: Interchange): Interchange {
  return { ...move, fromFirst: [...move.fromFirst], fromSecond: [...move.fromSecond] };
}
