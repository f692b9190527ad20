import { expect, test } from "vitest";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { createInstance } from "../../../../src/problems/instance.js";
import { hallViolator } from "../../../../src/problems/location/shared/infeasibility/hall.js";
import { Random } from "../../../../src/runtime/random.js";
import { list, seeds } from "../../../support/cases.js";

interface Case {
  distances: (number | null)[][];
  p: number;
  mustOpen: number[];
  demands?: number[];
  capacity?: number[];
  minLoad?: number;
  selfService?: boolean;
}

async function reasonOf(problem: string, input: Case & { q?: number }) {
  const ids = input.distances.map((_, k) => `c${k}`);
  const siteIds = input.selfService ? undefined : input.distances[0].map((_, k) => `s${k}`);
  const { data } = await createInstance(problem as "cpmp", { ...input, ids, siteIds });
  return (await loadProblem(problem)).infeasibility!(data);
}

/** Whether these clients can be served, by trying every set of sites and every assignment. */
function isFeasible(given: Case, clients = list(given.distances.length, (k) => k)) {
  const { distances, p, mustOpen, demands, capacity, minLoad = 0, selfService } = given;
  const sites = list(distances[0].length, (k) => k);
  return list(2 ** sites.length, (mask) => sites.filter((site) => (mask >> site) & 1)).some((open) => {
    if (open.length !== p || !mustOpen.every((site) => open.includes(site))) return false;
    const loads = sites.map(() => 0);
    const assign = ([client, ...rest]: number[]): boolean => {
      if (client === undefined) return open.every((site) => loads[site] >= minLoad);
      return (selfService && open.includes(client) ? [client] : open).some((site) => {
        loads[site] += demands?.[client] ?? 0;
        const served =
          distances[client][site] !== null && loads[site] <= (capacity?.[site] ?? 0) && assign(rest);
        loads[site] -= demands?.[client] ?? 0;
        return served;
      });
    };
    return assign(clients);
  });
}

/** Client 0 is always kept from site 1, so that some pair is forbidden, and every client reaches some site. */
function draw(random: Random, clients: number, sites: number): Case {
  const density = 0.15 + 0.5 * random.next();
  const distances = list(clients, (client) =>
    list(sites, (site) => (site === client % sites || random.next() < density ? 1 : null)),
  );
  distances[0][1] = null;
  return {
    distances,
    p: random.integer(1, sites),
    mustOpen: list(sites, (k) => k).filter(() => random.next() < 0.2),
  };
}

const namedClients = (reason: string) => [...new Set(reason.match(/(?<="c)\d+/g))].map(Number);

test("the p-median is explained exactly when it is infeasible, by clients that cannot all be served", async () => {
  let explained = 0;
  for (const seed of seeds(400)) {
    const given = draw(new Random(seed), 7, 6);
    const reason = await reasonOf("p-median", given);
    expect(reason === undefined, `seed ${seed}: ${reason}`).toBe(isFeasible(given));
    if (reason === undefined) continue;
    expect(isFeasible(given, namedClients(reason)), reason).toBe(false);
    explained++;
  }
  expect(explained).toBeGreaterThan(100);
});

test("the pq-median is explained exactly when no upper sites reach every client beside those that must open", async () => {
  let byQuota = 0;
  for (const seed of seeds(400)) {
    const [p, q, mustOpen] = [1, 1 + (seed % 3), list(seed % 5, (k) => k)];
    const given = { ...draw(new Random(seed), 6, 6), p, q, mustOpen };
    const feasible = list(64, (mask) => list(6, (k) => k).filter((k) => (mask >> k) & 1)).some(
      (upper) =>
        upper.length === q &&
        new Set([...upper, ...mustOpen]).size <= p + q &&
        given.distances.every((row) => upper.some((site) => row[site] !== null)),
    );
    const reason = await reasonOf("pq-median", given);
    expect(reason === undefined, `seed ${seed}: ${reason}`).toBe(feasible);
    if (reason?.includes("among the required")) byQuota++;
  }
  expect(byQuota).toBeGreaterThan(5);
});

test.each(["plain", "self-service", "minimum loads"])("the CPMP against enumeration: %s", async (variant) => {
  let explained = 0;
  for (const seed of seeds(500)) {
    const random = new Random(seed);
    const sites = variant === "self-service" ? 6 : 4;
    const unit = seed % 2 ? 1 : 0.25;
    const amounts = (count: number, least: number, spread: number) =>
      list(count, () => unit * (least + random.below(spread)));
    const given = {
      ...draw(random, 6, sites),
      demands: amounts(6, 1, 4),
      capacity: amounts(sites, 3, 9),
      selfService: variant === "self-service",
      minLoad: variant === "minimum loads" ? 3 * unit : 0,
    };
    const reason = await reasonOf("cpmp", given);
    // Minimum loads are only relaxed, so there a cause may be missed.
    if (reason === undefined && given.minLoad > 0) continue;
    expect(reason === undefined, `seed ${seed}: ${reason}`).toBe(isFeasible(given));
    if (reason === undefined || !/reach/.test(reason)) continue;
    if (variant === "plain") expect(isFeasible(given, namedClients(reason)), reason).toBe(false);
    explained++;
  }
  expect(explained).toBeGreaterThan(30);
});

test("a violator of Hall's condition is found whenever some set of senders is one", () => {
  for (const seed of seeds(300)) {
    const random = new Random(seed);
    const adjacency = list(6, () => Int32Array.from(list(5, (k) => k).filter(() => random.next() < 0.5)));
    const [needs, rooms] = [6, 5].map((count) =>
      Float64Array.from(list(count, () => (count === 5 ? 2 : 1) * random.next())),
    );
    const violates = (senders: number[]) =>
      senders.reduce((sum, sender) => sum + needs[sender], 0) >
      [...new Set(senders.flatMap((sender) => [...adjacency[sender]]))].reduce((sum, k) => sum + rooms[k], 0);
    const found = hallViolator(adjacency, needs, rooms);
    const subsets = list(64, (mask) => list(6, (k) => k).filter((k) => (mask >> k) & 1));
    expect(found !== undefined, `seed ${seed}`).toBe(subsets.some(violates));
    if (found) expect(violates(found), `seed ${seed}`).toBe(true);
  }
});

const allowing = (...rows: string[]) => rows.map((row) => [...row].map((cell) => (cell === "x" ? 1 : null)));

test.each([
  [
    "p-median",
    { distances: allowing("x..", ".x.", "xxx"), p: 2, mustOpen: [2] },
    'Clients "c0" and "c1" reach only sites "s0" and "s1", and no two of them share one, so they need 2. Besides, site "s2" must be open.',
  ],
  [
    "p-median",
    { distances: allowing("xx.", "xxx", ".xx", "x.x"), p: 1, mustOpen: [] },
    'Clients "c0", "c2" and "c3" reach only sites "s0", "s1" and "s2", and with p = 1 no choice of sites serves them all.',
  ],
  [
    "cpmp",
    { distances: allowing("xxx", "xxx", "xxx"), p: 2, mustOpen: [0, 1], capacity: [1, 1, 9] },
    'Sites "s0" and "s1" must be open, and as no other may open there is room for only 2 of the total demand of 3.',
  ],
  [
    "cpmp",
    { distances: allowing("xx", ".x", ".x", ".x"), p: 2, mustOpen: [0], capacity: [4, 4], minLoad: 2 },
    'Site "s0" must be open with a load of 2, but may serve only client "c0", with a demand of 1.',
  ],
  [
    "cpmp",
    {
      distances: allowing("xx..", "xx..", "..xx", "..xx"),
      p: 3,
      mustOpen: [],
      capacity: [3, 3, 5, 5],
      demands: [2, 2, 3, 3],
    },
    'and a demand of 4 takes 2 of these. Clients "c2" and "c3" reach only sites "s2" and "s3", and that takes 2 more.',
  ],
])("a reason of %s reads well (case %#)", async (problem, given, text) => {
  expect(await reasonOf(problem, given)).toContain(text);
});
