import { now } from "../../../run/limits.js";
import { loadSolver } from "../../../solver/load.js";
import type { MethodRun } from "../../method-run.js";
import { Prover } from "../exact/prover.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { CpmpRelaxation } from "../relaxation.js";
import { Agenda } from "./agenda.js";
import { Annealer } from "./annealer.js";
import { ascend, firstMultipliers } from "./ascent.js";
import { construct } from "./construct.js";
import { Costs } from "./costs.js";
import { crossover, withTotal } from "./crossover.js";
import { dive } from "./dive.js";
import { InnerRun } from "./inner-run.js";
import { type Found, type Layout, toLayout, toSolution } from "./layout.js";
import { diving, reheating, solving } from "./operators.js";
import { paste, Regions } from "./region.js";
import { tune } from "./tune.js";

export async function search(instance: CpmpInstance, run: MethodRun<CpmpSolution>): Promise<void> {
  const { random, limits, team } = run;
  const { p } = instance;
  const n = instance.space.clientCount;
  const size = n / p;
  const costs = new Costs(instance);
  const stop = (): boolean => run.stopped;
  let best = undefined as Found | undefined;
  const keep = (layout: Layout | undefined): void => {
    if (!layout) return;
    const next = best ? crossover(best, layout, costs) : withTotal(layout, costs);
    if (next === best) return;
    run.offerIfFeasible(toSolution(next));
    if (run.objective <= next.total * (1 + 1e-9)) best = next;
  };
  if (run.best) keep(toLayout(run.best));
  else keep(construct(instance, costs, random));

  const relaxation = new CpmpRelaxation(instance);
  const ascent = ascend(relaxation, firstMultipliers(instance), {
    factor: 0.02,
    patience: 5,
    stop: ({ value }) => {
      run.tighten(value);
      return run.stopped;
    },
  });
  run.tighten(ascent.value);
  if (run.stopped) return;
  const t1 = limits.elapsed;
  const annealer = new Annealer(instance, costs, random);
  annealer.favour(ascent.average);
  const medians = dive(instance, relaxation, ascent, random, team.index > 0 ? 0.5 : 0);
  const t2 = limits.elapsed;
  for (let attempt = 1; attempt <= 3 && (attempt === 1 || !best); attempt++) {
    const moves = p * Math.min(size, 20) * (tune.m0 ?? 50) * attempt;
    if (medians)
      keep(annealer.run(annealer.assign(medians), { moves, hot: tune.hot0 ?? 0.15, cold: 0.02, stop }));
  }
  if (tune.v) console.error("start", t1.toFixed(1), t2.toFixed(1), limits.elapsed.toFixed(1), best?.total);

  const solver = await loadSolver();
  const proof = new InnerRun(instance, { ...limits.nested(), seed: run.seed }, run.objectiveStep);
  proof.tighten(run.bound);
  const prover = new Prover(instance, proof, ascent.multipliers);
  const proves = !best || (team.index === team.size - 1 && n <= (tune.pn ?? 800));
  let proving = 0;
  const regions = new Regions(instance, costs);
  const operators = [reheating, diving, solving].filter((_, k) => ((tune.ops ?? 7) >> k) & 1);
  const agenda = new Agenda(operators, n, random);
  let sent: Found | undefined;
  while (run.iterate()) {
    const before = best;
    if (!best || (proves && proving < (team.size > 1 ? 0.9 : 0.5) * limits.elapsed)) {
      const began = now();
      if (run.best) proof.record(run.best, run.objective);
      proof.allowance = limits.repeatable ? 5 : Infinity;
      const done = await prover.work(limits.repeatable ? Infinity : 0.5);
      if (proof.best) keep(toLayout(proof.best));
      run.tighten(proof.bound);
      if (done && !proof.best) run.prove("infeasible", "A complete search found no solution.");
      proving += now() - began;
    } else {
      const began = now();
      const track = agenda.next();
      const seed = agenda.seed(track);
      const count = Math.min(
        p,
        Math.round(track.operator.clusters(size, track.effort) * random.uniform(0.8, 1.2)),
      );
      const region = regions.cut(best, regions.around(best, seed, count));
      const local = new Costs(region.instance);
      const current = withTotal(region.layout, local);
      const found = await track.operator.improve({
        instance: region.instance,
        costs: local,
        current,
        multipliers: Float64Array.from(region.clients, (client) => ascent.multipliers[client]),
        openShares: Float64Array.from(region.sites, (site) => ascent.average[site]),
        effort: track.effort,
        objectiveStep: run.objectiveStep,
        limits,
        random,
        solver,
      });
      const gain = current.total - found.total;
      if (gain > 0) keep(paste(best, region, found, -gain));
      const depth = (k: number): number => (count === p ? 1 : 1 - region.layout.clusters[k] / count);
      agenda.book(track, region.clients, depth, gain, limits.repeatable ? 1 : now() - began);
    }
    if (limits.repeatable) {
      for (const layout of team.exchange(best)) keep(layout);
    } else {
      if (best !== sent) team.send(best);
      for (const layout of team.receive<Found>()) keep(layout);
      sent = best;
    }
    if (before && best && best !== before) {
      for (let client = 0; client < n; client++) {
        if (best.medians[best.clusters[client]] !== before.medians[before.clusters[client]])
          agenda.reopen(client);
      }
    }
  }
  if (tune.v)
    console.error(
      agenda.tracks
        .map(
          (t) =>
            `${t.operator.name} calls ${t.calls} effort ${t.effort.toFixed(1)} gain ${((100 * t.total) / run.objective).toFixed(3)}`,
        )
        .join(" | "),
      "proving",
      proving.toFixed(1),
    );
}
