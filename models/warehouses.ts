// A whole problem from outside the library: capacitated warehouse location with single sourcing.
//
//   npx matheur solve   models/warehouses.ts instances/warehouses.txt
//   npx matheur solve   models/warehouses.ts instances/warehouses.txt --method greedy
//   npx matheur compare models/warehouses.ts instances/warehouses.txt
import {
  defineGenerator,
  defineMethod,
  defineProblem,
  type MethodRun,
  Model,
  type NamedValues,
  sum,
  z,
} from "matheur";
import { Scanner } from "matheur/io";

export interface Warehouses {
  readonly sites: { capacity: number; opening: number }[];
  /** `costs[j]` is that of serving the client's whole demand from site j. */
  readonly clients: { demand: number; costs: Float64Array }[];
}

/** OR-Library's layout: the counts, each site's capacity and opening cost, then each client's demand and costs. */
function read(scanner: Scanner): Warehouses {
  const [siteCount, clientCount] = [
    scanner.integer("the number of sites", 1),
    scanner.integer("the number of clients", 1),
  ];
  const sites = Array.from({ length: siteCount }, () => ({
    capacity: scanner.number("a capacity"),
    opening: scanner.number("an opening cost"),
  }));
  const clients = Array.from({ length: clientCount }, () => ({
    demand: scanner.number("a demand"),
    costs: scanner.numbers(siteCount, "a cost"),
  }));
  scanner.expectEnd(`the costs of ${clientCount} clients`);
  return { sites, clients };
}

/** The strong formulation adds rows that the weak one implies for whole values, and so has the better LP bound. */
function formulate({ sites, clients }: Warehouses, strong: boolean): Model {
  const [I, J] = [clients.length, sites.length];
  const model = new Model("warehouses");
  const open = model.binaries("open", [J]);
  const assign = model.binaries("assign", [I, J]);
  model.minimize(
    sum(J, (j) => open(j).times(sites[j].opening)).plus(
      sum(I, J, (i, j) => assign(i, j).times(clients[i].costs[j])),
    ),
  );
  model.constrain("served", [I], (i) => sum(J, (j) => assign(i, j)).eq(1));
  model.constrain("load", [J], (j) =>
    sum(I, (i) => assign(i, j).times(clients[i].demand)).le(open(j).times(sites[j].capacity)),
  );
  if (strong) model.constrain("link", [I, J], (i, j) => assign(i, j).le(open(j)));
  return model;
}

/** Each client in turn goes where it adds the least cost. Nothing is returned if one fits nowhere. */
function construct(
  { sites, clients }: Warehouses,
  order: Iterable<number>,
  openingWeight: number,
): NamedValues | undefined {
  const room = sites.map(({ capacity }) => capacity);
  const values: Record<string, number> = {};
  for (const i of order) {
    const { demand, costs } = clients[i];
    const added = (j: number): number =>
      costs[j] + (values[`open[${j}]`] ? 0 : openingWeight * sites[j].opening);
    const [site] = [...sites.keys()].filter((j) => room[j] >= demand).sort((j, k) => added(j) - added(k));
    if (site === undefined) return undefined;
    room[site] -= demand;
    values[`open[${site}]`] = values[`assign[${i},${site}]`] = 1;
  }
  return { values };
}

export const greedy = defineMethod({
  summary: "Greedy constructions in random orders",
  parameters: z.object({ restarts: z.int().min(1).default(200).describe("constructions on each thread") }),
  parallel: true,
  run(data: Warehouses, run: MethodRun<NamedValues>, { restarts }) {
    const count = data.clients.length;
    for (let k = 0; k < restarts && run.iterate(); k++) {
      const solution = construct(data, run.random.sample(count, count), run.random.next());
      if (solution) run.offer(solution);
    }
  },
});

const planar = defineGenerator({
  summary: "Points in the unit square, with three times the capacity that is needed",
  parameters: z.object({ sites: z.int().min(1).default(10), clients: z.int().min(1).default(30) }),
  generate({ sites, clients }, random) {
    const places = Array.from({ length: sites }, () => [random.next(), random.next()]);
    const lines = places.map(
      () => `${Math.max(35, Math.ceil((60 * clients) / sites))} ${random.integer(300, 700)}`,
    );
    for (let i = 0; i < clients; i++) {
      const [x, y, demand] = [random.next(), random.next(), random.integer(5, 35)];
      lines.push(
        [demand, ...places.map(([u, v]) => Math.round(10 * demand * Math.hypot(x - u, y - v)))].join(" "),
      );
    }
    return `${sites} ${clients}\n${lines.join("\n")}\n`;
  },
});

export default defineProblem({
  title: "warehouse location",
  read: (source) => read(new Scanner(source)),
  formulations: { strong: (data) => formulate(data, true), weak: (data) => formulate(data, false) },
  methods: { greedy },
  generators: { planar },
});
