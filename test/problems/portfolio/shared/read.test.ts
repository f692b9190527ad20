import { expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../src/problems/instance.js";
import type { Market } from "../../../../src/problems/portfolio/shared/market.js";
import { periodsPerYear } from "../../../../src/problems/portfolio/shared/read/dates.js";
import { dataFile, noData } from "../../../support/data.js";
import { scratch } from "../../../support/scratch.js";
import { range, source } from "./tiny.js";

const file = scratch();

const header = "Date,SPX,AAA,DAY";
const rows = [
  "2024-01-05,100,10,20",
  "2024-01-12,101,11,19",
  "2024-01-19,103,12,21",
  "2024-01-26,102,11.5,22",
];
const clean = [header, ...rows].join("\n");
const withColumn = (name: string, cell: (row: number) => string | number) =>
  [`${name},${header}`, ...rows.map((row, k) => `${cell(k)},${row}`)].join("\n");
const download = (top: string) => [top, ...rows.map((row) => row.replace(",", ",7,8,9,"))].join("\n");
const read = (text: string, options = {}, problem = "tracking") =>
  readInstance(problem as "tracking", source(text), { index: "SPX", ...options });
const marketOf = async (...request: Parameters<typeof read>) =>
  ((await read(...request)).data as { market: Market }).market;

test("a price table gives tickers, dates and the index", async () => {
  const market = await marketOf(clean, { window: 3 });
  expect(market).toMatchObject({
    stocks: 2,
    length: 4,
    window: 3,
    tickers: ["AAA", "DAY"],
    periodsPerYear: 52,
  });
  expect([...market.prices]).toEqual([10, 11, 12, 11.5, 20, 19, 21, 22]);
  expect([...market.index]).toEqual([100, 101, 103, 102]);
});

test.each([
  ["newest first", [header, ...rows.toReversed()].join("\n")],
  ["an unnamed date column", clean.replace("Date", "")],
  [
    "semicolons and dotted dates",
    clean
      .replaceAll(",", ";")
      .replace("11.5", "11,5")
      .replace(/2024-01-(\d\d)/g, "$1.01.2024"),
  ],
  ["a column of remarks", clean.replace("DAY", "DAY,Remarks").replace("11,19", "11,19,split")],
  ["a title and empty columns", `Weekly closes\n\n${clean.replaceAll("\n", ",,\n")}`],
  [
    "a row for each date and ticker",
    [
      "date,symbol,close",
      ...["SPX", "AAA", "DAY"].flatMap((name, k) =>
        rows.map((row) => `${row.split(",")[0]},${name},${row.split(",")[k + 1]}`),
      ),
    ].join("\n"),
  ],
  ["R's row names", withColumn('""', (k) => `"${k + 1}"`)],
  ["pandas's row numbers", withColumn("index", (k) => k)],
  ["a column of years", withColumn("Year", () => 2024)],
  ["another name for the dates", withColumn("", (k) => 9 - k).replace("Date", "As of")],
  ["dates as 20240105", clean.replace("Date", "Trade Date").replaceAll("-", "")],
  ["Unix time", clean.replace(/2024-01-\d\d/g, (date) => String(Date.parse(date)))],
  ["a second column of the same dates", withColumn("Date", (k) => rows[k].slice(0, 10))],
  [
    "a row of fields above a row of tickers",
    download(
      "Price,Close,Close,Close,Adj Close,Adj Close,Adj Close\nTicker,SPX,AAA,DAY,SPX,AAA,DAY\nDate,,,,,,",
    ),
  ],
  [
    "a row of tickers above a row of fields",
    download(",SPX,AAA,DAY,SPX,AAA,DAY\n,Open,Low,Volume,Close,Close,Close"),
  ],
  [
    "tickers joined to fields",
    download("Date,SPX.Close,AAA.Volume,DAY.Low,SPX.Adjusted,AAA.Close,Close_DAY"),
  ],
])("%s reads like the clean table", async (_, text) => {
  expect(await marketOf(text)).toEqual(await marketOf(clean));
});

test("--horizon alone holds back the last dates", async () => {
  expect(await marketOf(clean, { horizon: 1 })).toMatchObject({ window: 3, length: 4 });
  expect(await marketOf(clean, { window: 2, horizon: 1 })).toMatchObject({ window: 2, length: 3 });
});

test.each(["", "n/a", "0", "-3"])(
  "the price %j names its ticker, its date and the remedies",
  async (cell) => {
    const broken = clean.replace("101,11,", `101,${cell},`);
    await expect(read(broken)).rejects.toThrow(
      /line 3: The price of "AAA" on 2024-01-12 is .*--missing drop.*--missing fill/,
    );
    expect((await marketOf(broken, { missing: "drop" })).tickers).toEqual(["DAY"]);
    expect([...(await marketOf(broken, { missing: "fill" })).prices.slice(0, 4)]).toEqual([10, 10, 12, 11.5]);
    expect((await marketOf(broken, { missing: "drop-dates" })).dates).toEqual([
      "2024-01-05",
      "2024-01-19",
      "2024-01-26",
    ]);
    expect((await read(broken, { missing: "fill" })).warnings).toEqual([
      'Missing prices were filled in for "AAA".',
    ]);
  },
);

test.each([
  [clean, { index: undefined }, /no index to track.*--index/],
  [clean, { index: "SPY" }, /Did you mean "SPX"/],
  [clean, { index: "Date" }, /names the column of dates/],
  [clean, { window: 9 }, /9 dates are needed, but there are 4/],
  [clean.replace("01-12", "01-05"), {}, /line 3: The date "2024-01-05" comes twice/],
  [clean.replace(",101,", ",,"), { missing: "drop" }, /"SPX" on 2024-01-12 is missing/],
  ["ticker,2024-01-05,2024-01-12\nSPX,1,2\nA,3,4", {}, /Transpose/],
  [withColumn("Date", (k) => `2024-02-0${k + 1}`), {}, /dates in columns 1 and 2 differ/],
  ["date,SPX,A\n1,0.01,-0.02\n2,0.02,0.01\n3,0.01,0.03", { missing: "fill" }, /look like returns/],
  ["date,open,high,low,close\n1,1,1,1,1\n2,2,2,2,2", { index: "close" }, /a single security/],
  ["date,ticker,close\n1,SPX,1\n1,,2", {}, /line 3: Expected a ticker/],
  ["SPX,A\n1,2\n3,4", {}, /no column of dates/],
  ["date,SPX\n2024-01-05,1\n2024-01-12,2", {}, /no stocks/],
  [clean, { minWeight: 0.5, maxWeight: 0.4 }, /--min-weight \(0.5\) exceeds --max-weight/],
  [clean, { minHoldings: 2 }, /Give --min-weight too/],
  [clean, { maxWeight: 10 }, /0.05 is 5%/],
  ["2 2\n1 2 3\n1 2 3\n1 2", { index: undefined }, /price 3 of stock 1, but the file ends/],
  ["2 2\n1 2 3\n1 0 3\n1 2 3", { index: undefined }, /stock 0 in period 2 is 0/],
  ["1000000000 290\n1 2 3", { index: undefined }, /header promises/],
])("bad input %# is explained", async (text, options, message) => {
  await expect(read(text, options)).rejects.toThrow(message);
});

test("index weights come from a row of shares, a row of weights or a table, on any scale", async () => {
  const weightsOf = async (text: string, options = {}) => [
    ...(await marketOf(text, options, "enhanced")).indexWeights!,
  ];
  expect(await weightsOf(`${clean}\nshares,,20,5`, { window: 3 })).toEqual([240 / 345, 105 / 345]);
  expect(await weightsOf(`${clean}\nweight,,30,10`)).toEqual([0.75, 0.25]);
  expect(await weightsOf(clean, { indexWeights: file("w.csv", "Symbol,Weight\nday,25%\nAAA,75%") })).toEqual([
    0.75, 0.25,
  ]);
  const stray = file("stray.csv", "ticker,weight\nAAA,1\nZZZ,1");
  await expect(weightsOf(clean, { indexWeights: stray })).rejects.toThrow(
    /line 3: There are no prices for "ZZZ"/,
  );
});

test.each([
  ["ticker,units\nAAA,2\nAAA,2\ncash,54", {}],
  ["ticker,value\nAAA,46", { cash: 54 }],
  ["ticker,units\nAAA,4", { capital: 100 }],
  ["ticker,weight\nAAA,0.46\nCash,0.54", {}],
])("the holdings %j with %j make one fund", async (text, options) => {
  const { data } = await read(clean, { current: file("now.csv", text), ...options }, "rebalance");
  expect(data).toMatchObject({ capital: 100, held: Float64Array.of(0.46, 0) });
});

test("a flow on a date that is left out arrives on the next", async () => {
  const text = "week,SPX,A,cash flow\n1,1,1,\n2,2,,5\n3,3,3,7\n4,4,4,";
  expect([...(await marketOf(text, { missing: "drop-dates" }, "rebalance")).flows!]).toEqual([0, 12, 0]);
});

test("factors are matched by date", async () => {
  const lines = ["date,market", "2024-02-02,9", "2024-01-26,0.3", "2024-01-19,0.2", "2024-01-12,0.1"];
  const { factors } = await marketOf(clean, { factors: file("f.csv", lines.join("\n")) }, "risk-averse");
  expect([...factors![0].slice(1)]).toEqual([0.1, 0.2, 0.3]);
  const short = file("short.csv", lines.slice(0, 4).join("\n"));
  await expect(read(clean, { factors: short }, "risk-averse")).rejects.toThrow(
    /no factor returns for 2024-01-12/,
  );
});

test("daily factors add up over weekly prices, and monthly ones match any end of the month", async () => {
  const factorOf = async (prices: string, lines: string[]) => {
    const factors = file("factors.csv", [",market", ...lines].join("\n"));
    return [...(await marketOf(prices, { factors }, "risk-averse")).factors![0].slice(1)];
  };
  const days = range(31).map((day) => `${20240101 + day},${day + 1}`);
  expect(await factorOf(clean, days)).toEqual([63, 112, 161]);
  const ends = ["2023-12-29", "2024-01-31", "2024-02-29", "2024-03-28"];
  const monthly = [header, ...rows.map((row, k) => ends[k] + row.slice(10))].join("\n");
  expect(await factorOf(monthly, ["202312,9", "202401,1", "202402,2", "202403,4"])).toEqual([1, 2, 4]);
});

test("an adjusted price comes before the close", async () => {
  const text = "symbol,date,close,adjusted\nspx,1,5,5\nspx,2,6,6\nA,1,100,50\nA,2,51,51";
  expect([...(await marketOf(text)).prices]).toEqual([50, 51]);
});

test.each([
  ["date", ["202311", "202312", "202401"], 12],
  ["date", ["2023Q3", "2023Q4", "2024Q1"], 4],
  ["date", ["2024-01-02", "2024-01-03", "2024-01-04"], 252],
  ["Month", [1, 2, 3], 12],
  ["Year", [2021, 2022, 2023], 1],
  ["period", [1, 2, 3], 52],
])("a column %j of %j means %i periods a year", async (name, dates, expected) => {
  const text = [`${name},SPX,A`, ...dates.map((date) => `${date},5,6`)].join("\n");
  expect((await marketOf(text)).periodsPerYear).toBe(expected);
});

test("the dates give the periods in a year", () => {
  const days = range(400).map((day) => new Date(Date.UTC(2023, 0, 1 + day)));
  const of = (keep: (date: Date) => boolean) =>
    periodsPerYear(days.filter(keep).map((date) => date.toISOString().slice(0, 10)));
  expect([
    of(() => true),
    of((date) => date.getUTCDay() % 6 > 0),
    of((date) => date.getUTCDate() === 1),
  ]).toEqual([365, 252, 12]);
});

test("a program's series must agree in length", async () => {
  await expect(createInstance("tracking", { prices: [[1, 2], [1]], index: [1, 2] })).rejects.toThrow(
    /"prices\[1\]" has 1 entries/,
  );
});

test.skipIf(noData)("indtrack7 holds one stock more than its header says", async () => {
  const { facts, warnings } = await readInstance("tracking", dataFile("orlib-indtrack/indtrack7.txt"));
  expect(facts).toMatchObject({ stocks: 1319, window: 104, horizon: 52 });
  expect(warnings[0]).toMatch(/promises 1318 stocks, but 1319 follow/);
});
