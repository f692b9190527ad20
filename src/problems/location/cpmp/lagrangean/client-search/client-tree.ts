import { total } from "../../../../../collections/arrays.js";
import { KdTree } from "../../../../../geometry/kd-tree.js";
import { embed, embeddedReach } from "../../../../../geometry/metrics.js";
import type { Distance, PointSpace } from "../../../../../geometry/space.js";
import { type CpmpInstance, costFunction, hasPlanarCosts } from "../../instance.js";
import { type Candidates, type ClientSearch, marginScaleOf } from "./candidates.js";

const leafSize = 24;
/** A node knows its reach at 0 and at this many evenly spaced prices. */
const priceSteps = 12;
/** Those reaches, and how fast the reach grows as the price falls below 0. */
const nodeWidth = priceSteps + 2;

/**
 * A k-d tree of the clients, in which each node knows how far its clients reach: the largest (λ − μ × demand) / weight.
 * That is convex in the price μ, so a line between two known prices lies above it. Where capacity is scarce, multipliers
 * are many times a cluster's radius, and a search by multiplier alone would find mostly clients that the price keeps out.
 */
export class ClientTree implements ClientSearch {
  readonly siteOrder: Int32Array;
  readonly marginScale: number;
  private readonly instance: CpmpInstance;
  private readonly space: PointSpace;
  private readonly cost: Distance;
  private readonly isPlanar: boolean;
  private readonly order: Int32Array;
  private readonly sitePoints: Float64Array;
  private readonly dimension: number;
  /** Node k has the children 2k and 2k + 1, which halve its part of `order`. Its box has two sides for each axis. */
  private readonly boxes: Float64Array;
  private readonly reaches: Float64Array;
  private readonly firstLeaf: number;
  private multipliers: Float64Array = new Float64Array(0);
  private priceStep = 1;

  // The present query. A node's reach is `lowerWeight` × its entry `column` + `upperWeight` × its entry `nextColumn`.
  private site = 0;
  private price = 0;
  private discount = 1;
  private column = 0;
  private nextColumn = 0;
  private lowerWeight = 0;
  private upperWeight = 0;

  constructor(instance: CpmpInstance, space: PointSpace) {
    const { points, dimension } = embed(space, space.clients);
    this.instance = instance;
    this.space = space;
    this.cost = costFunction(instance);
    this.dimension = dimension;
    this.isPlanar = hasPlanarCosts(instance);
    this.marginScale = marginScaleOf(space);
    this.sitePoints = embed(space, space.sites).points;
    this.order = new KdTree(points, dimension).order;
    this.siteOrder =
      space.sites === space.clients ? this.order : new KdTree(this.sitePoints, dimension).order;
    this.firstLeaf = 2 ** Math.max(0, Math.ceil(Math.log2(space.clientCount / leafSize)));
    this.boxes = new Float64Array(2 * this.firstLeaf * 2 * dimension);
    this.reaches = new Float64Array(2 * this.firstLeaf * nodeWidth);
    this.fillMaxima(this.boxes, 2 * dimension, (client, at) => {
      for (let axis = 0; axis < dimension; axis++) {
        const value = points[client * dimension + axis];
        this.boxes[at + 2 * axis] = Math.max(this.boxes[at + 2 * axis], -value);
        this.boxes[at + 2 * axis + 1] = Math.max(this.boxes[at + 2 * axis + 1], value);
      }
    });
  }

  prepare(multipliers: Float64Array, discount = 1): void {
    const { reaches } = this;
    const { demands, weighted } = this.instance;
    this.multipliers = multipliers;
    this.discount = discount;
    // At a higher price than this, capacity would cost more than all clients pay.
    const highest = total(multipliers) / total(demands);
    const step = highest > 0 && highest < Infinity ? highest / priceSteps : 1;
    this.priceStep = step;
    this.fillMaxima(reaches, nodeWidth, (client, at) => {
      const weight = weighted ? demands[client] : 1;
      const rate = weight > 0 ? demands[client] / weight : 0;
      const reach = multipliers[client] > 0 || weight > 0 ? multipliers[client] / weight : 0;
      for (let k = 0; k <= priceSteps; k++) {
        if (reach - k * step * rate > reaches[at + k]) reaches[at + k] = reach - k * step * rate;
      }
      if (rate > reaches[at + nodeWidth - 1]) reaches[at + nodeWidth - 1] = rate;
    });
  }

  gather(site: number, price: number, found: Candidates): void {
    const place = Math.min(priceSteps, price / this.priceStep);
    this.site = site;
    this.price = price;
    this.column = Math.max(0, Math.min(priceSteps - 1, Math.floor(place)));
    this.nextColumn = price < 0 ? nodeWidth - 1 : this.column + 1;
    this.upperWeight = price < 0 ? -price : place - this.column;
    this.lowerWeight = price < 0 ? 1 : 1 - this.upperWeight;
    found.count = 0;
    this.visit(1, 0, this.order.length, found);
  }

  private visit(node: number, from: number, to: number, found: Candidates): void {
    const reach =
      this.lowerWeight * this.reaches[node * nodeWidth + this.column] +
      this.upperWeight * this.reaches[node * nodeWidth + this.nextColumn];
    if (reach <= 0) return;
    const radius = Math.min(reach / this.discount, this.space.maxDistance ?? Infinity);
    if (this.boxDistance(node) > embeddedReach(this.space.metric, radius)) return;
    if (node >= this.firstLeaf) {
      this.scan(from, to, found);
      return;
    }
    const middle = (from + to) >> 1;
    this.visit(2 * node, from, middle, found);
    this.visit(2 * node + 1, middle, to, found);
  }

  /** Squared, or by the Manhattan metric. */
  private boxDistance(node: number): number {
    const { boxes, dimension } = this;
    const isManhattan = this.space.metric === "manhattan";
    let distance = 0;
    for (let axis = 0, at = 2 * node * dimension; axis < dimension; axis++, at += 2) {
      const value = this.sitePoints[this.site * dimension + axis];
      const below = -boxes[at] - value;
      const above = value - boxes[at + 1];
      const gap = (below + Math.abs(below) + (above + Math.abs(above))) / 2;
      distance += isManhattan ? gap : gap * gap;
    }
    return distance;
  }

  private scan(from: number, to: number, found: Candidates): void {
    const { order, multipliers, site, price, discount } = this;
    const { demands } = this.instance;
    const { clients, profits, demands: foundDemands } = found;
    // The plain distance in the plane is written out, as a call for each pair would take most of a pass.
    const { isPlanar } = this;
    const points = this.space.clients;
    const x = this.sitePoints[site * this.dimension];
    const y = isPlanar ? this.sitePoints[2 * site + 1] : 0;
    let { count } = found;
    for (let at = from; at < to; at++) {
      const client = order[at];
      const across = isPlanar ? points[2 * client] - x : 0;
      const up = isPlanar ? points[2 * client + 1] - y : 0;
      const cost = isPlanar ? Math.sqrt(across * across + up * up) : this.cost(client, site);
      clients[count] = client;
      profits[count] = multipliers[client] - cost;
      foundDemands[count] = demands[client];
      count += Number(multipliers[client] - price * demands[client] > discount * cost);
    }
    found.count = count;
  }

  /** Fills a table of `width` maxima for each node. `raise` lets a client raise the entries of its leaf, from `at` on. */
  private fillMaxima(table: Float64Array, width: number, raise: (client: number, at: number) => void): void {
    const fill = (node: number, from: number, to: number): void => {
      if (node >= this.firstLeaf) {
        for (let k = from; k < to; k++) raise(this.order[k], node * width);
        return;
      }
      fill(2 * node, from, (from + to) >> 1);
      fill(2 * node + 1, (from + to) >> 1, to);
      for (let k = 0; k < width; k++)
        table[node * width + k] = Math.max(table[2 * node * width + k], table[(2 * node + 1) * width + k]);
    };
    table.fill(-Infinity);
    fill(1, 0, this.order.length);
  }
}
