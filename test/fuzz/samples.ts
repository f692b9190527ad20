import { readFileSync } from "node:fs";
import type { Problem } from "../../src/framework/problem.js";
import { Random } from "../../src/runtime/random.js";
import { workbookOf } from "../support/files.js";

/** A small sound input. The file `main` is the instance, and options name the others. */
export interface Sample {
  readonly name: string;
  readonly files: Record<string, string | Uint8Array>;
  readonly options?: Record<string, unknown>;
}

const sample = (
  name: string,
  main: string | Uint8Array,
  options?: Sample["options"],
  further = {},
): Sample => ({
  name,
  files: { main, ...further },
  options,
});

const points = "3 2\n0 1.5 9 1\n-3 4 9 2\n6 8 9 1\n";
const stores = 'Stores\n\nid;x;y;demand;capacity\nA;0;0,5;1;7\n"B";3;4;2;8\nC;1.206,5;8;3;9\n';
const sites = "site,capacity,opening cost,must open\nN,5,10,yes\nS,6,0,\n";
const feature = (id: string, coordinates: number[]) => ({
  type: "Feature",
  id,
  geometry: { type: "Point", coordinates },
  properties: { demand: 1 },
});
const features = [feature("A", [8.5, 47]), feature("B", [7, 46.5])];
const one = { p: 1, capacity: 9 };

const tsplib = (body: string) => `NAME : three\nTYPE : TSP\nDIMENSION : 3\n${body}\nEOF\n`;

const prices = `date,index,A,B,C
2024-01-05,100,10,20.5,7
2024-01-12,101,10.5,20,7.25
2024-01-19,99,10.25,19.5,7
2024-01-26,103,11,21,7.5
`;
const sideTables = {
  weights: "ticker,weight\nA,50%\nB,30%\nC,20%\n",
  current: "ticker,units\nA,5\nB,2\ncash,100\n",
  factors: "date,market\n12 Jan 2024,0.01\n19 Jan 2024,-0.02\n26 Jan 2024,0.04\n",
};

const lp = `\\ A comment
Minimize
 cost: 2 x + 3.5 y - z + [ x ^ 2 + 2 x * y + 2 y ^ 2 ] / 2 + 1
Subject To
 first: x + y >= 1
 range: -2 <= x - z <= 5
 when: b = 1 -> y + z <= 4
Bounds
 0 <= x <= 4
 z free
 1 <= y <= 9
General
 x
Binary
 b
Semi-continuous
 y
SOS
 set: S1:: x:1 y:2
End
`;

const mps = `NAME          SMALL
OBJSENSE
    MIN
ROWS
 N  COST
 L  LIMIT
 E  BALANCE
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X         COST               1.0   LIMIT              2.0
    MARKER    'MARKER'                 'INTEND'
    Y         COST              -2.5   BALANCE            1.0
RHS
    RHS       LIMIT              4.0   BALANCE            1.0
RANGES
    RANGE     LIMIT              2.5
BOUNDS
 UP BOUND     X                  4.0
 MI BOUND     Y
QUADOBJ
    X         X                  2.0
ENDATA
`;

/** By problem. A reader that several problems share is listed under one of them in full. */
export const samples: Record<string, Sample[]> = {
  cpmp: [
    sample("points and a bare matrix", points, { distances: "matrix" }, { matrix: "0 1 2\n1 0 3\n2 3 0\n" }),
    sample("pmedcap", "2\n1 7\n1 1 9\n1 2 6 3\n2 5\n2 1 9\n1 0 0 1\n2 5 5 5\n", { instance: 2 }),
    sample("ceselli", "3 2\n0 1 2\n1 0 3\n2 3 0\n1 1 1\n5 5 5\n"),
    sample(
      "sites and a matrix",
      stores,
      { p: 1, sites: "sites", distances: "matrix" },
      { sites, matrix: ",N,S\nA,1,2.5\nB,,4\nC,5,\n" },
    ),
    sample("sites among the clients", stores, { p: 1, sites: "sites" }, { sites: "id,cost\nC,1\nA,2\n" }),
    sample(
      "sites with places",
      stores,
      { p: 1, sites: "sites" },
      { sites: "id,x,y,cap\nN,1,1,9\nS,2,2,9\n" },
    ),
    sample(
      "pairs",
      stores,
      { p: 1, distances: "pairs", symmetric: true },
      { pairs: "from,to,km\nA,B,1\nA,C,2\nB,C,3\n" },
    ),
    sample("pairs alone", "from,to,km\nA,N,1\nA,S,2\nB,S,3\n", one),
    sample("points between tabs", "id\tx\ty\nA\t0\t1\nB\t2\t0\n", one),
    sample("a matrix alone", "id\tA\tB\nA\t0\t1\nB\t2\t0\n", one),
    sample("pairs with terms", "from,to,time,demand,capacity\nA,N,0:05,1,9\nA,S,0:10,1,8\nB,S,1:00,2,8\n", {
      p: 1,
    }),
    sample(
      "half a matrix with margins",
      ",A,B,C,Demand,Min\nA,0,,,1,0\nB,1,0,,2,0\nC,2,3,0,1,0\nCapacity,9,9,8,,\n",
      { p: 1 },
    ),
    sample("well-known text", "WKT,name\nPOINT (8.5 47.5),A\nPOINT (7 46.5),A\n", one),
    sample(
      "a workbook of LibreOffice",
      readFileSync("test/fixtures/foreign/tables/libreoffice-journeys.xlsx"),
      one,
    ),
    sample("the OR-Library's warehouses", "2 3\n9 7.5\n8 6\n1\n2 3\n2\n4 1\n1\n5 5\n", { p: 1 }),
    sample("a bare matrix alone", "0 1 4\n2 0 5\n", { ...one, format: "matrix" }),
    sample(
      "xlsx",
      workbookOf({
        S: [
          ["id", "lat", "lon"],
          ["A", 47, 8.5],
          ["B", 46.5, 7],
        ],
      }),
      one,
    ),
    sample(
      "JSON records",
      JSON.stringify(
        [
          { id: "A", x: 1, y: 2 },
          { id: "B", x: 3, y: 4 },
        ],
        null,
        1,
      ),
      one,
    ),
    sample(
      "JSON input",
      '{"points":[[0,0],[3,4]],\n"sites":[[1,1]],\n"demands":[1,2],\n"mustOpen":[0],\n"ids":["A",2]}',
      one,
    ),
    sample("GeoJSON", JSON.stringify({ type: "FeatureCollection", features }, null, 1), one),
  ],
  cccp: [sample("points", points)],
  "p-median": [
    sample("a graph", "3 3 1\n1 2 5\n2 3 4\n1 2 3\n"),
    sample(
      "TSPLIB points",
      tsplib("EDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 38.24 20.42\n2 39.57 26.15\n3 40.56 25.32"),
      { p: 1 },
    ),
    sample(
      "a TSPLIB matrix",
      tsplib("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3"),
      { p: 1 },
    ),
  ],
  cflp: [
    sample("Holmberg's layout", "2 3\n5 10\n6 20\n1 2 4\n1 4 12\n4 10 24\n", { format: "holmberg" }),
    sample("Díaz and Fernández's layout", "3 2\n1 4\n4 10\n12 24\n1 2 4\n10 20\n5 6\n"),
    sample("Avella and Boccia's layout", "2 3\n1 2 4\n5 6\n10 20\n1 2 3\n4 5 6\n", { format: "tbed1" }),
  ],
  uflp: [
    sample("the OR-Library's format", "2 3\ncapacity 7.5\ncapacity 6\n1\n2 3\n2\n4 1\n1\n5 5\n"),
    sample("UflLib's format", "FILE: two\n2 3 0\n1 7 2 4 5\n2 6 3 1 5\n"),
  ],
  "pq-median": [sample("a table", stores, { p: 2, q: 1 })],
  upgrades: [
    sample("a network", "2 2 1 5\n1 2 1 3 4\n2 1 1 2 6\n1 2\n"),
    sample(
      "a table of arcs",
      "from,to,time,cost\nA,B,1,2\nB,C,2,1.5\n",
      { p: 1, budget: 1, symmetric: true, nodes: "nodes" },
      { nodes: "id,demand\nA,1\nB,2\nC,3\n" },
    ),
  ],
  gap: [sample("the OR-Library's format", "2 3\n4 5 6\n7 2 1\n2 2 3\n3 1 2\n5 4\n")],
  mccp: [sample("numbers", "3 2 1 2\n1 2\n2 1\n1 1\n9 9\n8 8\n1 2\n3 4\n5 6\n")],
  tracking: [
    sample("prices", prices, { holdings: 2 }),
    sample(
      "an index apart",
      prices.replace("index", "D"),
      { holdings: 2, index: "index.csv" },
      {
        "index.csv":
          "date,close\n2024-01-05,100\n2024-01-12,101\n2024-01-19,99\n2024-01-26,103\n\nAnnual\ndate,close\n2024,103\n",
      },
    ),
    sample("the OR-Library's format", "2 3\n100 101 99 103\n10 10.5 10.25 11\n20 21 19 22\n", {
      holdings: 1,
      window: 3,
      horizon: 1,
    }),
  ],
  ucits: [sample("prices with gaps", prices.replace("10.25", "n/a"), { holdings: 2, missing: "fill" })],
  "one-over-n": [
    sample(
      "prices, newest first",
      `date;index;A;B\n26.01.2024;103;11;21\n19.01.2024;99;10,25;19\n12.01.2024;101;10,5;20\n`,
      { holdings: 1 },
    ),
  ],
  enhanced: [
    sample(
      "prices and further tables",
      prices,
      { holdings: 2, indexWeights: "weights", current: "current" },
      { weights: sideTables.weights, current: sideTables.current },
    ),
  ],
  rebalance: [sample("prices", prices, { holdings: 2 })],
  "risk-averse": [
    sample(
      "prices and factors",
      prices,
      { holdings: 2, factors: "factors" },
      { factors: sideTables.factors },
    ),
  ],
  model: [sample("LP", lp), sample("MPS", mps)],
};

/** A problem's own samples, or else what it generates. */
export function samplesOf(name: string, { generators = {} }: Problem): Sample[] {
  return (
    samples[name] ??
    Object.entries(generators)
      .slice(0, 1)
      .map(([kind, { parameters, generate }]) =>
        sample(`the generator "${kind}"`, generate(parameters.parse({}), new Random(1))),
      )
  );
}
