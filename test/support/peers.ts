import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";

function run(program: string, ...words: string[]) {
  // HiGHS leaves a log in its working folder.
  return spawnSync(program, words, { cwd: tmpdir(), encoding: "utf8", timeout: 60_000 }).stdout;
}

/** SCIP's dual and primal bound after a few nodes. It needs minutes to close the gap on a tiny quadratic objective. */
export function scipBounds(file: string) {
  const log = run("scip", "-c", `set limits nodes 3 set heuristics emphasis fast read ${file} optimize quit`);
  return ["Dual", "Primal"].map((side) => Number(new RegExp(`${side} Bound\\s*: (\\S+)`).exec(log)?.[1]));
}

/** The optimum that each native solver proves for a model file, or NaN. */
export const peerOptimum = {
  scip(file: string) {
    const log = run("scip", "-c", `read ${file} optimize quit`);
    return Number(/optimal solution found[\s\S]*Primal Bound\s*: (\S+)/.exec(log)?.[1]);
  },
  highs(file: string) {
    const log = run("highs", file);
    return Number(
      /[Ss]tatus\s*:? Optimal[\s\S]*?(?:Primal bound|Objective value)\s*:? +(\S+)/.exec(log)?.[1],
    );
  },
  cbc(file: string, maximises: boolean) {
    const answer = `${file}.answer`;
    rmSync(answer, { force: true });
    run("cbc", file, ...(maximises && file.endsWith("mps") ? ["maximize"] : []), "solve", "solution", answer);
    if (!existsSync(answer)) return NaN;
    return Number(/^Optimal - objective value (\S+)/.exec(readFileSync(answer, "utf8"))?.[1]);
  },
};
