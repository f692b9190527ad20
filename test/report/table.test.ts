import { expect, test } from "vitest";
import { formatPercent, formatValue } from "../../src/report/format.js";
import { distribution } from "../../src/report/statistics.js";
import { tableFormats, tabulate } from "../../src/report/table.js";

const table = (name: string) =>
  tabulate(
    "Title",
    [
      { name, gap: 0.012345678, nodes: null },
      { name: "b", gap: null, nodes: null },
    ],
    { name: ["name", "text"], gap: ["gap", "percent"], nodes: ["nodes", "count"] },
  );

test("text aligns numbers to the right and leaves out empty columns", () => {
  expect(tableFormats.text([table("a\x1bb")])).toBe(
    "Title\nname     gap\n----  ------\na b   1.235%\nb          -\n",
  );
});

test("CSV keeps every digit and column, and no name becomes a formula", () => {
  expect(tableFormats.csv([table("=1+1")])).toBe("name,gap,nodes\n'=1+1,0.012345678,\nb,,\n");
});

test("names stay text in Markdown", () => {
  expect(tableFormats.markdown([table("p3038_600|<b>*_x_")])).toContain(
    "| p3038_600\\|\\<b\\>\\*\\_x\\_ | 1.235% |",
  );
});

test("names stay text in LaTeX", () => {
  const text = tableFormats.latex([table("[a]_1 & \\input{x}\n%$#^~")]);
  const escaped = String.raw`{[}a]\_1 \& \textbackslash{}input\{x\} \%\$\#\textasciicircum{}\textasciitilde{}`;
  expect(text).toContain(`${escaped} & 1.235\\% \\\\\n`);
  expect(text).toContain("\\begin{tabular}{lr}");
});

test("figures keep the digits that matter at every size", () => {
  expect([229.36678, 122718.4, 17, 0.00123456789, 3.2e-7, -0].map(formatValue).join(" ")).toBe(
    "229.3668 122718.4 17 0.00123457 3.2e-7 0",
  );
  expect([-1e-9, -0.0123].map(formatPercent)).toEqual(["0.000%", "-1.230%"]);
});

test("a profile's curve never reaches the unsolved share", () => {
  expect(distribution([1, 4, 1, Infinity], 1)).toEqual([
    [1, 0.5],
    [4, 0.75],
  ]);
});
