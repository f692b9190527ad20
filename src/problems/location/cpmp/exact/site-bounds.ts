import { total } from "../../../../collections/arrays.js";
import type { Run } from "../../../../runtime/run.js";
import { fractionality } from "../../../../runtime/tolerances.js";
import { type CpmpInstance, leastImprovement, type OpenRange } from "../instance.js";
import { ascend } from "../lagrangean/ascent.js";
import { CpmpRelaxation } from "../lagrangean/relaxation.js";
import { fixSites } from "../lagrangean/site-fixing.js";
import { closed, opened, undecided } from "../lagrangean/site-states.js";
import { TrivialUpperBound } from "./trivial-upper-bound.js";

/** A node begins from its parent's multipliers, so its steps are short. */
const steps = { factor: 0.004, patience: 4, leastFactor: 2e-4 };
/** The site that is open by nearest this much is branched on. It is above a half since opening decides more than closing. */
const mostUndecided = 0.6;
/** The number of open sites is branched on first if it is this far from a whole number. */
const leastCountFraction = 0.2;

export interface SiteNode {
  readonly siteStates: Uint8Array;
  readonly multipliers: Float64Array;
  /** Where the number of sites is free. */
  readonly openRange?: OpenRange;
  /** For a leaf whose assignment ran out of time or nodes: what the next attempt gets. */
  readonly retry?: { readonly seconds: number; readonly nodes: number };
}

/** A node after its ascent, with the sites that this has settled. */
interface BoundedNode extends SiteNode {
  readonly bound: number;
  /** By site, how far it is open. */
  readonly openShares: Float64Array;
}

/** Lagrangean bounds and branching for the nodes of a tree over sites. */
export class SiteBounds {
  readonly root: SiteNode;
  readonly relaxation: CpmpRelaxation;
  private readonly instance: CpmpInstance;
  private readonly run: Run<unknown>;
  private readonly upperBound: TrivialUpperBound;

  constructor(instance: CpmpInstance, run: Run<unknown>, multipliers: Float64Array) {
    this.instance = instance;
    this.run = run;
    this.relaxation = new CpmpRelaxation(instance);
    this.upperBound = new TrivialUpperBound(instance, multipliers);
    this.root = {
      siteStates: this.relaxation.siteStates.slice(),
      multipliers,
      openRange: instance.openRange,
    };
  }

  /** Returns nothing if the node holds no better solution than the run's. */
  bound(
    { siteStates, multipliers: start, openRange }: SiteNode,
    paused: () => boolean,
  ): BoundedNode | undefined {
    const { relaxation, run } = this;
    relaxation.siteStates.set(siteStates);
    if (relaxation.selection && openRange) relaxation.selection.range = openRange;
    const lift = (bound: number): number => (run.best ? bound : this.upperBound.lift(bound));
    const { objective } = run;
    const {
      multipliers,
      value: bound,
      average: openShares,
    } = ascend(relaxation, start, {
      ...steps,
      stop({ value, trialValue }): boolean {
        if (Number.isFinite(trialValue))
          fixSites(relaxation, objective - (trialValue + leastImprovement(run)));
        return run.prunes(lift(value)) || paused();
      },
    });
    if (run.prunes(lift(bound))) return undefined;
    return { siteStates: relaxation.siteStates.slice(), multipliers, openRange, bound, openShares };
  }

  /** The open sites of a node that leaves no choice among them. */
  leafOf(node: SiteNode): number[] | undefined {
    const { siteStates } = node;
    const { fewest, most } = this.rangeOf(node);
    const [free, medians] = [sitesIn(siteStates, undecided), sitesIn(siteStates, opened)];
    if (medians.length + free.length <= fewest) return medians.concat(free);
    return free.length === 0 || medians.length >= most ? medians : undefined;
  }

  /** Whether a node allows that number of sites. Fixing by reduced costs can leave too many or too few. */
  allows(node: SiteNode, medians: readonly number[]): boolean {
    const { fewest, most } = this.rangeOf(node);
    return medians.length >= fewest && medians.length <= most;
  }

  /** The pairs of a leaf that a better solution might use, by their reduced costs; nothing if it holds none. */
  usefulPairs(
    { multipliers }: SiteNode,
    medians: readonly number[],
  ): [client: number, site: number][] | undefined {
    const { relaxation, run, instance } = this;
    relaxation.siteStates.fill(closed);
    for (const site of medians) relaxation.siteStates[site] = opened;
    const prices = multipliers.slice();
    const bound = relaxation.evaluate(prices, prices.slice(), new Float64Array(relaxation.primalSize));
    if (run.prunes(bound)) return undefined;
    const gap = run.objective - leastImprovement(run) - bound;
    const selfServed = new Set(instance.selfService ? medians : []);
    const pairs: [number, number][] = [];
    for (const site of medians) {
      relaxation.servicePenalties(site, prices).forEach((penalty, client) => {
        const isUseful = selfServed.has(client) ? client === site : penalty <= gap;
        if (isUseful && relaxation.arcs.cost(client, site) < Infinity) pairs.push([client, site]);
      });
    }
    return pairs;
  }

  /** The two halves of a node that is no leaf, the likelier first. */
  split({ siteStates, multipliers, openRange, openShares }: BoundedNode): SiteNode[] {
    const count = total(openShares);
    if (
      openRange &&
      fractionality(count) > leastCountFraction &&
      count > openRange.fewest &&
      count < openRange.most
    ) {
      const halves = [
        { ...openRange, most: Math.floor(count) },
        { ...openRange, fewest: Math.ceil(count) },
      ];
      if (Math.round(count) > count) halves.reverse();
      return halves.map((half) => ({ siteStates, multipliers, openRange: half }));
    }
    const doubt = (site: number): number => Math.abs(openShares[site] - mostUndecided);
    const site = sitesIn(siteStates, undecided).reduce((a, b) => (doubt(b) < doubt(a) ? b : a));
    return [opened, closed].map((state) => ({
      siteStates: siteStates.with(site, state),
      multipliers,
      openRange,
    }));
  }

  private rangeOf({ openRange }: SiteNode): OpenRange {
    return openRange ?? { fewest: this.instance.p, most: this.instance.p };
  }
}

function sitesIn(siteStates: Uint8Array, state: number): number[] {
  return [...siteStates.keys()].filter((site) => siteStates[site] === state);
}
