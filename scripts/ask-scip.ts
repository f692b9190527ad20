// SCIP as a judge of small models. It gets LP files that are written here, with its own indicators and semi-continuous
// variables, so that nothing of matheur stands between.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Column, objectiveAt, type SmallModel } from "../test/solvers/small-models.js";

export interface Answer {
  readonly status: string;
  readonly values?: number[];
}

export const limits = { seconds: 10, nodes: 5000 };

export function lpText({ direction, columns, rows }: SmallModel): string {
  const terms = (coefficients: number[]): string =>
    coefficients.map((value, j) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} x${j}`).join(" ");
  const named = (kind: string): string =>
    columns.flatMap((column, j) => (column.kind === kind ? `x${j}` : [])).join(" ");
  const bound = (value: number): string => String(value).replace("Infinity", "inf");
  const sections = {
    Binaries: named("binary"),
    Generals: named("integer"),
    "Semi-continuous": named("semi-continuous"),
  };
  return [
    direction > 0 ? "Minimize" : "Maximize",
    ` obj: ${terms(columns.map(({ cost }) => cost))}`,
    "Subject To",
    ...rows.map(({ coefficients, relation, side, onlyIf }, i) => {
      const condition = onlyIf ? `x${onlyIf.column} = ${onlyIf.value} -> ` : "";
      return ` r${i}: ${condition}${terms(coefficients)} ${relation} ${side}`;
    }),
    "Bounds",
    ...columns.map(({ lower, upper }, j) => ` ${bound(lower)} <= x${j} <= ${bound(upper)}`),
    ...Object.entries(sections).flatMap((section) => (section[1] ? section : [])),
    "End\n",
  ].join("\n");
}

/** One process for many models. Those after a crash go to the next. */
export function askScip(models: SmallModel[], { exact = false } = {}): Answer[] {
  const folder = mkdtempSync(join(tmpdir(), "matheur-"));
  const settings = [
    `limits time ${limits.seconds}`,
    `limits nodes ${limits.nodes}`,
    `exact enable ${exact ? "TRUE" : "FALSE"}`,
  ];
  const commands = models.map((model, k) => {
    writeFileSync(join(folder, `${k}.lp`), lpText(model));
    return `read ${k}.lp\noptimize\nwrite solution ${k}.sol\n`;
  });
  writeFileSync(
    join(folder, "batch"),
    `${settings.map((line) => `set ${line}\n`).join("")}${commands.join("")}quit\n`,
  );
  const { error } = spawnSync("scip", ["-q", "-b", "batch"], {
    cwd: folder,
    stdio: "ignore",
    timeout: 120_000,
    killSignal: "SIGKILL",
  });
  if (error && "code" in error && error.code === "ENOENT") throw new Error("scip is not on the PATH.");
  const answers: Answer[] = [];
  for (const [k, { columns }] of models.entries()) {
    if (!existsSync(join(folder, `${k}.sol`))) break;
    const text = readFileSync(join(folder, `${k}.sol`), "utf8");
    const values = columns.map(() => 0);
    for (const [, j, above, below = 1] of text.matchAll(/^x(\d+)\s+([^\s/]+)(?:\/(\S+))?/gm))
      values[Number(j)] = Number(above) / Number(below);
    const status =
      /^solution status: (optimal|infeasible or unbounded|infeasible|unbounded)/.exec(text)?.[1] ?? "unknown";
    answers.push({ status, values: text.includes("objective value") ? values : undefined });
  }
  rmSync(folder, { recursive: true });
  if (answers.length === models.length) return answers;
  return [...answers, { status: "unknown" }, ...askScip(models.slice(answers.length + 1), { exact })];
}

/**
 * The optimum in rational arithmetic, which SCIP has from version 10: infinitely bad if the model is infeasible,
 * infinitely good if it is unbounded, and NaN if the limits leave that open. A piece with an improving ray is
 * unbounded exactly if it has a solution (Meyer 1974).
 */
export function exactOptimum(model: SmallModel): number {
  const { direction } = model;
  const pieces = piecesOf(model);
  const rays = askScip(pieces.map(recessionCone), { exact: true });
  const slopes = rays.map(({ status, values }) =>
    status === "optimal" && values ? direction * objectiveAt(model, values) : NaN,
  );
  const improves = (k: number): boolean => slopes[k] < -1e-12;
  const questions = pieces.map((piece, k) => (improves(k) ? withColumns(piece, () => ({ cost: 0 })) : piece));
  const optima = askScip(questions, { exact: true }).map(({ status, values }, k) => {
    if (status === "infeasible") return Infinity;
    if (status !== "optimal" || !values || Number.isNaN(slopes[k])) return NaN;
    return improves(k) ? -Infinity : direction * objectiveAt(model, values);
  });
  return direction * (optima.includes(-Infinity) ? -Infinity : Math.min(...optima));
}

function withColumns(
  model: SmallModel,
  change: (column: Column, j: number) => Partial<Column> | false,
): SmallModel {
  return { ...model, columns: model.columns.map((column, j) => ({ ...column, ...change(column, j) })) };
}

/** Plain integer programs, one for each setting of the indicators and semi-continuous variables. */
function piecesOf(model: SmallModel): SmallModel[] {
  const switching = model.rows.find(({ onlyIf }) => onlyIf)?.onlyIf?.column;
  if (switching !== undefined)
    return [0, 1].flatMap((value) => {
      const rows = model.rows.flatMap(({ onlyIf, ...row }) => {
        if (onlyIf?.column !== switching) return { ...row, onlyIf };
        return onlyIf.value === value ? row : [];
      });
      return piecesOf(
        withColumns(
          { ...model, rows },
          (_, j) => j === switching && { kind: "integer", lower: value, upper: value },
        ),
      );
    });
  const semi = model.columns.findIndex(({ kind }) => kind === "semi-continuous");
  if (semi < 0) return [model];
  return [{}, { lower: 0, upper: 0 }].flatMap((range) =>
    piecesOf(withColumns(model, (_, j) => j === semi && { kind: "continuous", ...range })),
  );
}

/** The directions that no bound or side stops, within the unit box. */
function recessionCone(piece: SmallModel): SmallModel {
  return withColumns(
    { ...piece, rows: piece.rows.map((row) => ({ ...row, side: 0 })) },
    ({ lower, upper }) => ({
      kind: "continuous",
      lower: lower === -Infinity ? -1 : 0,
      upper: upper === Infinity ? 1 : 0,
    }),
  );
}
