// Through the reader of every problem, each doubtful guess draws one warning with its remedy, and a clean file none.
import { describe, expect, test } from "vitest";
import { loadProblem, problemNames } from "../../src/problems/catalogue.js";
import { readInstance } from "../../src/problems/instance.js";
import { InputError } from "../../src/runtime/errors.js";
import { sourceOf } from "../support/files.js";

const prices =
  "date,index,AAA,BBB\n2024-01-05,100,10,20\n2024-01-12,101,11,19\n2024-01-19,99,12,21\n2024-01-26,103,11,22\n";
const long = [
  "05,index,100",
  "05,AAA,10",
  "05,BBB,7",
  "12,index,101",
  "12,aaa,11",
  "12,BBB,8",
  "19,index,99",
  "19,AAA,9",
  "19,BBB,6",
  "26,index,98",
  "26,AAA,8",
  "26,BBB,7",
];
const doubts: [doubt: string, file: string, remedy: string, options?: object][] = [
  ["a header", "0,1\n500.5,43\n44,600\n7,9\n", "--no-header"],
  ["a matrix's header", "0,1,2\n5,43,7\n44,6,8\n", "--no-header", { format: "matrix" }],
  ["a margin", ",A,B,C,Demand\nA,0,7,8,1\nB,7,0,9,2\nC,8,9,0,3\n", "--demand-column"],
  ["totals", "id,x,y,demand\nA,0,0,2\nB,3,4,3\nTotal,,,5\n", "rename it"],
  ["repeated ids", "name,x,y\nYork,1,1\nYork,2,2\nHull,3,5\n", "--id-column"],
  ["case", "from,to,km\nA,N,5\na,S,43\nB,N,44\nB,S,6\n", "Spell them alike"],
  ["half a matrix", ",A,B,C\nA,0,7,8\nB,,0,9\nC,,,0\n", "--symmetric"],
  ["degrees", "x,y\n-122.4,37.8\n-74.0,40.7\n", "--metric"],
  [
    "arcs one way",
    "from,to,time,cost,limit\nA,B,1,2,1\nB,C,3,4,1\nA,C,3,4,1\n",
    "--symmetric",
    { budget: 1 },
  ],
  ["the nodes' case", "from,to,time,cost,limit\nA,B,1,2,1\nb,A,3,4,1\n", "Spell them alike", { budget: 1 }],
  ["the prices' header", prices.replace(/.*\n/, ""), "--header", { index: "2" }],
  ["the prices' totals", `${prices}Total,403,44,82\n`, "rename it"],
  [
    "the tickers' case",
    `date,ticker,close\n${long.map((row) => `2024-01-${row}\n`).join("")}`,
    "Spell them alike",
  ],
  ["two tables", `${prices}\nAnnual\ndate,index,AAA,BBB\n2024,1,1,1\n`, "save it by itself"],
];
const clean: [file: string, options?: object][] = [
  ["id,x,y,demand\nA,0,0,2\nB,30,40,3\nC,7.5,1.25,1\n"],
  ["name;lat;lon\nLeeds;53,8;-1,55\nYork;53,96;-1,08\n"],
  [",A,B,C\nA,0,7,8\nB,7,0,9\nC,8,9,0\n"],
  ["customer,Selby,Goole,Thirsk\nLeeds,5,43,9\nYork,44,6,7\nHull,90,66,8\n", { format: "matrix" }],
  ["from,to,km\nA,N,5\nA,S,43\nB,N,44\nB,S,6\n"],
  ["from,to,time,cost,limit\nA,a,1,2,1\na,A,3,4,1\n", { budget: 1 }],
  [prices],
];

/** How many of the files a problem reads, lest a refusal pass for a success. Some have no tables. */
const readCounts: Record<string, [doubtful: number, clean: number]> = {
  cccp: [4, 1],
  upgrades: [2, 1],
  gap: [0, 0],
  mrcpsp: [0, 0],
  model: [0, 0],
};

describe.each(problemNames)("%s", async (name) => {
  const { shape } = (await loadProblem(name)).options;
  const needs = Object.entries({
    p: 1,
    q: 1,
    capacity: 9,
    openingCost: 1,
    holdings: 2,
    ...(name === "enhanced" && { objective: "m-l2" }),
  }).filter(([key]) => key in shape);
  const [doubtfulCount, cleanCount] = readCounts[name] ?? ("window" in shape ? [4, 1] : [9, 5]);

  /** Nothing for a file that is not of this problem's kind. */
  async function warningsOf(file: string, options = {}) {
    try {
      return (
        await readInstance(name as "cpmp", sourceOf(file), { ...Object.fromEntries(needs), ...options })
      ).warnings;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  test("warns of each guess", async () => {
    let count = 0;
    for (const [doubt, file, remedy, options] of doubts) {
      const warnings = await warningsOf(file, options);
      if (!warnings) continue;
      expect(
        warnings.filter((warning) => warning.includes(remedy)),
        doubt,
      ).toHaveLength(1);
      count++;
    }
    expect(count).toBe(doubtfulCount);
  });

  test("is silent on clean files", async () => {
    let count = 0;
    for (const [file, options] of clean) {
      const warnings = await warningsOf(file, options);
      if (!warnings) continue;
      expect(warnings, file).toEqual([]);
      count++;
    }
    expect(count).toBe(cleanCount);
  });
});

test.each([
  ["cpmp", "yorkshire.xlsx", { sites: "instances/yorkshire.xlsx#Depots", p: 3 }],
  ["cpmp", "customers.csv", { sites: "instances/depots.csv", p: 55 }],
  ["pq-median", "towns-25.csv", { p: 2, q: 1 }],
  ["tracking", "portfolio/weekly.csv", {}],
  ["risk-averse", "portfolio/monthly.csv", {}],
] as const)("%s is silent on the bundled %s", async (problem, file, options) => {
  expect((await readInstance(problem, `instances/${file}`, options)).warnings).toEqual([]);
});
