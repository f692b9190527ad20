import { groupBy } from "../../collections/group-by.js";
import type { Cell } from "../../io/csv.js";
import { mean, shiftedGeometricMean } from "../../report/statistics.js";
import { type Column, type Table, tabulate } from "../../report/table.js";
import { type BoundName, type BoundTrial, boundTitles } from "./bound-trial.js";
import { type Comparison, shifts } from "./comparison.js";

const keyStems: Record<BoundName, string> = {
  lp: "lp",
  root: "root",
  lagrangean: "lagrangean",
  "dantzig-wolfe": "dantzigWolfe",
};

const text = (key: string): Column => ({ key, heading: key, kind: "text" });

/** The bounds side by side, their means where there are several instances, and the decompositions. */
export function boundTables(title: string, { bounds, structures }: Comparison): Table[] {
  if (bounds.length === 0) return [];
  const several = bounds.some(({ instance }) => instance !== bounds[0].instance);
  const methods = [...new Set(bounds.map(({ method }) => method))];
  const hidden = several ? [] : ["instance"];
  const decompositions = tabulate("Decompositions", structures, {
    instance: ["instance", "text"],
    formulation: ["formulation", "text"],
    description: ["structure", "text"],
  });
  // An empty column is left out, and seconds without their bound beside them would seem to be another's.
  const untimed = methods
    .filter((method) => bounds.every((each) => each.method !== method || each.bound === null))
    .map((method) => `${keyStems[method]}Seconds`);
  return [
    { title, ...sideBySide(bounds, methods), hidden: [...hidden, "lpGapClosed", ...untimed] },
    ...(several ? [meansOf(bounds)] : []),
    ...(structures.length > 0 ? [{ ...decompositions, hidden }] : []),
  ];
}

function sideBySide(
  bounds: readonly BoundTrial[],
  methods: readonly BoundName[],
): Pick<Table, "columns" | "rows"> {
  const rows = groupBy(bounds, ({ instance, formulation, solver }) =>
    [instance, formulation, solver].join("\n"),
  );
  const cellsOf = (bound: BoundTrial | undefined): Cell[] => [bound?.bound, bound?.gapClosed, bound?.seconds];
  return {
    columns: [
      ...["instance", "formulation", "solver"].map(text),
      ...methods.flatMap((method): Column[] => [
        { key: `${keyStems[method]}Bound`, heading: boundTitles[method], kind: "value" },
        { key: `${keyStems[method]}GapClosed`, heading: "closed", kind: "fineShare" },
        { key: `${keyStems[method]}Seconds`, heading: "s", kind: "seconds" },
      ]),
      { key: "best", heading: "best value", kind: "value" },
      text("remarks"),
    ],
    rows: rows.map((own) => [
      ...[own[0].instance, own[0].formulation, own[0].solver],
      ...methods.flatMap((method) => cellsOf(own.find((bound) => bound.method === method))),
      own[0].best,
      own.flatMap(remarkOn).join(", "),
    ]),
  };
}

function remarkOn({ method, status, check }: BoundTrial): string[] {
  if (check === "wrong") return [`${boundTitles[method]} WRONG`];
  return status === "finished" ? [] : [`${boundTitles[method]} ${status}`];
}

function meansOf(bounds: readonly BoundTrial[]): Table {
  const rows = groupBy(bounds, ({ formulation, solver, method }) =>
    [formulation, solver, method].join("\n"),
  ).map((own) => ({
    ...own[0],
    title: boundTitles[own[0].method],
    finished: own.filter(({ status }) => status === "finished").length,
    gap: mean(own.map(({ gap }) => gap)),
    gapClosed: mean(own.map(({ gapClosed }) => gapClosed)),
    seconds: shiftedGeometricMean(
      own.flatMap(({ seconds }) => seconds ?? []),
      shifts.seconds,
    ),
  }));
  return tabulate(`Means of the bounds (SGM: geometric, shifted by ${shifts.seconds} s)`, rows, {
    formulation: ["formulation", "text"],
    solver: ["solver", "text"],
    title: ["bound", "text"],
    finished: ["finished", "count"],
    gap: ["gap", "percent"],
    gapClosed: ["closed", "fineShare"],
    seconds: ["SGM s", "seconds"],
  });
}
