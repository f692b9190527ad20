import { expect, test } from "vitest";
import { readInstance } from "../../../../src/problems/instance.js";
import type { Mandated } from "../../../../src/problems/portfolio/shared/mandate/mandate.js";
import { workbookOf } from "../../../support/files.js";
import { source } from "./tiny.js";

const prices = "week,index,AAA,BBB,CCC\n1,100,10,20,\n2,110,11,19,5\n3,105,10.5,23,6\n";

async function read(
  problem: "tracking" | "rebalance",
  stocks: string,
  groups?: string,
  missing: "fill" | "drop" = "fill",
) {
  const files = [source(prices), source(stocks, "stocks.csv"), source(groups ?? "", "groups.csv")];
  const options = { missing, stockLimits: "stocks.csv", ...(groups && { groupLimits: "groups.csv" }) };
  const { data, warnings } = await readInstance(problem, files, options);
  return { ...(data as Mandated).mandate, warnings: warnings.join("\n") };
}

test("empty cells follow the options, and every column of text sorts the stocks into groups", async () => {
  const { ranges, groups } = await read(
    "tracking",
    "Symbol;Max weight;GICS sector;Listing\nAAA;12,5%;10;NA\nbbb;;10;EU\nCCC;0;40;NA\n",
    "group,min,max\n10,20%,\nna,,0.9\n",
  );
  expect(ranges).toEqual([0.125, 1, 0].map((maxWeight) => ({ minWeight: 0, maxWeight })));
  expect(groups).toEqual([
    { name: "10", members: [0, 1], minWeight: 0.2, maxWeight: 1 },
    { name: "NA", members: [0, 2], minWeight: 0, maxWeight: 0.9 },
  ]);
});

test("a fund reads costs, and other problems say that they do not", async () => {
  const table = "ticker,cost,sell cost,max weight,min wieght\nBBB,0.2%,0.5%,0.5,0.1\n";
  const fund = await read("rebalance", table);
  expect(fund.terms?.map(({ buyCost, sellCost }) => [buyCost, sellCost])).toEqual([
    [0.01, 0.01],
    [0.002, 0.005],
    [0.01, 0.01],
  ]);
  expect(fund.warnings).toContain('Column "min wieght" of stocks.csv was left out. If it means "min weight"');
  expect((await read("tracking", table)).warnings).toContain(
    'Column "sell cost" of stocks.csv was left out.',
  );
});

test.each([
  "Ticker,Max weight (%),Cost (%)\nAAA,1,0.5\n",
  "Ticker,Max Wt %,Cost bps\nAAA,1%,50\n",
  "Ticker,weight max [pct],Transaction cost (bps)\nAAA,1,50\n",
])("the unit in a column's name counts: %j", async (table) => {
  const { ranges, terms, warnings } = await read("rebalance", table);
  expect([ranges?.[0].maxWeight, terms?.[0].buyCost]).toEqual([0.01, 0.005]);
  expect(warnings).not.toContain("stocks.csv");
});

test("a fixed cost may be in any currency", async () => {
  const { terms } = await read("rebalance", "ticker,Fixed cost (GBP)\nAAA,£0.50\n");
  expect(terms?.[0].fixedCost).toBe(0.5);
});

test("a share may say of which currency it is one", async () => {
  const [plain, named] = await Promise.all(
    ["cost (bps)", "Cost (USD, bps)"].map((heading) => read("rebalance", `ticker,"${heading}"\nAAA,5\n`)),
  );
  expect(named.terms?.[0].buyCost).toBe(0.0005);
  expect(named.terms).toEqual(plain.terms);
});

test.each([
  ["Cost (GBP)", "0.5", /"Cost \(GBP\)" holds money, but must hold a share.*"fixed cost"/],
  ["buy cost", "$0.02", /line 2: Column "buy cost" holds money/],
  ["max trade (€)", "1", /holds money.*share of the capital/],
  ["fixed cost", "0.5%", /line 2: Column "fixed cost" holds a share, but must hold money/],
  ["fixed cost (bps)", "5", /holds a share, but must hold money/],
])("money and shares do not pass for each other: %s of %s", (heading, cell, message) =>
  expect(read("rebalance", `ticker,${heading}\nAAA,${cell}\n`)).rejects.toThrow(message),
);

test("a sheet of limits is not taken for the prices", async () => {
  const bytes = workbookOf({
    Stocks: [
      ["ticker", "max weight"],
      ["AAA", 0.6],
      ["BBB", 0.7],
    ],
    Data: [
      ["week", "index", "AAA", "BBB"],
      [1, 100, 10, 20],
      [2, 110, 11, 19],
    ],
  });
  const book = { name: "fund.xlsx", bytes };
  const { data, warnings } = await readInstance("tracking", [book, book], {
    stockLimits: "fund.xlsx#Stocks",
  });
  expect((data as Mandated).mandate?.ranges?.map(({ maxWeight }) => maxWeight)).toEqual([0.6, 0.7]);
  expect(warnings).toEqual([]);
});

test("current weights above 1 stand if the cash is overdrawn", async () => {
  const files = [source(prices), source("ticker,weight\nAAA,0.6\nBBB,0.5\ncash,-0.1\n", "now.csv")];
  const { data } = await readInstance("rebalance", files, { missing: "fill", current: "now.csv" });
  expect([...(data as Mandated).held!]).toEqual([0.6, 0.5, 0].map((weight) => expect.closeTo(weight, 12)));
});

test("typed cells under a percent sign are refused where they may be fractions", async () => {
  const limited = (weight: number) =>
    readInstance(
      "tracking",
      [source(prices), source(JSON.stringify([{ ticker: "AAA", "max (%)": weight }]), "s.json")],
      { missing: "fill", stockLimits: "s.json" },
    );
  await expect(limited(0.5)).rejects.toThrow("may be a fraction or a percentage");
  expect(((await limited(50)).data as Mandated).mandate?.ranges?.[0].maxWeight).toBe(0.5);
});

test("current weights may be percentages if their column says so", async () => {
  for (const rows of ["AAA,60\nBBB,40", "AAA,0.6\nBBB,0.4"]) {
    const files = [source(prices), source(`Ticker,Weight (%)\n${rows}\n`, "now.csv")];
    const { data } = await readInstance("tracking", files, {
      missing: "fill",
      current: "now.csv",
      maxTurnover: 1,
    });
    expect([...(data as Mandated).held!]).toEqual([0.6, 0.4, 0]);
  }
});

test("a stock may be excluded by a column, and have several groups in a cell or in further rows", async () => {
  const { ranges, groups, warnings } = await read(
    "tracking",
    'ticker,name,exclude,groups,country,liquid\nAAA,Acme,no,"Oil, Green",UK,yes\nBBB,Bolt,yes,Oil,US,no\nBBB,Bolt,,Green,US,no\n',
    "group,country,max\nGreen,,0.5\n,UK,0.4\n",
  );
  expect(ranges?.map(({ maxWeight }) => maxWeight)).toEqual([1, 0, 1]);
  expect(groups?.map(({ name, members }) => [name, members])).toEqual([
    ["Green", [0, 1]],
    ["UK", [0]],
  ]);
  expect(warnings.match(/Column .* has no effect/g)).toEqual(['Column "liquid" of stocks.csv has no effect']);
});

test("a stock that was dropped is not unknown, and nor is its group", async () => {
  const { groups, warnings } = await read(
    "tracking",
    "ticker,sector\nAAA,Oil\nCCC,Gas\n",
    "sector,max\nGas,0.1\n",
    "drop",
  );
  expect(groups).toMatchObject([{ name: "Gas", members: [] }]);
  expect(warnings).toContain("lacks 1 of the stocks");
});

test.each([
  ["ticker,max weight\nAAA,0.5\nBBC,0.5\n", undefined, /stocks.csv.*3.*"BBC". Did you mean "BBB"/],
  ["ticker,max weight\nAAA,5\n", undefined, /stocks.csv.*2.*Write 5% as 0.05/],
  ["ticker,max weight\nAAA,lots\n", undefined, /"max weight", but found "lots"/],
  ["ticker,sector\nAAA,Energy\n", "sector,max\nEnergie,0.5\n", /groups.csv.*2.*Did you mean "Energy"/],
  ["ticker,sector,country\nAAA,Oil,UK\n", "sector,country,max\nOil,UK,0.5\n", /2.*one group in each row/],
  ["ticker,sector\nAAA,Energy\n", "sector,size\nEnergy,0.5\n", /no column of limits/],
  [
    "ticker,sector,country\nAAA,Other,UK\nBBB,Oil,Other\n",
    "group,max\nOther,0.5\n",
    /columns "sector", "country"/,
  ],
])("a fault in %j or %j is named with its place", async (stocks, groups, message) => {
  await expect(read("tracking", stocks, groups)).rejects.toThrow(message);
});
