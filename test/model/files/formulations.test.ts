import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readModel } from "../../../src/model/files/read.js";
import { isQuadratic } from "../../../src/model/sparse.js";
import { loadProblem, problemNames } from "../../../src/problems/catalogue.js";
import { solve } from "../../../src/solvers/solve.js";
import { matheur } from "../../cli/support.js";
import { peerOptimum, scipBounds } from "../../support/peers.js";
import { missing } from "../../support/programs.js";
import { scratch } from "../../support/scratch.js";

const path = scratch();
const stocks = "factor-model --param n=8 --param dates=14";

/** For each problem, how to generate a tiny instance, and the flags with which to read it. */
const tiny: Record<string, [generator: string, flags?: string]> = {
  cpmp: ["uniform --param n=8 --param p=2 --param tightness=0.6"],
  mccp: ["uniform --param clients=8 --param sites=4 --param p=3 --param types=2"],
  gap: ["standard --param agents=3 --param jobs=6"],
  "p-median": ["graph --param n=10 --param p=2"],
  uflp: ["koerkel-ghosh --param n=6"],
  "pq-median": ["towns --param n=6", "-p 2 -q 1"],
  upgrades: ["correlated --param n=6 --param p=2 --param density=0.6"],
  tracking: [stocks, "--holdings 3"],
  ucits: ["factor-model --param n=17 --param dates=12", "--holdings 17"],
  "one-over-n": [stocks, "--holdings 6"],
  enhanced: [`${stocks} --param holdings=4`],
  rebalance: ["factor-model --param n=4 --param dates=8"],
  "risk-averse": [stocks, "--holdings 3"],
  cflp: ["cornuejols --param n=8 --param sites=4"],
  mrcpsp: ["random --param activities=3 --param modes=2"],
};

/** For the formulation that is built around a solution. Its capacities are loose. */
const start = { medians: [0, 4], assignment: [0, 0, 0, 0, 4, 4, 4, 4] };

const formulations: [problem: string, formulation: string][] = [];
for (const name of problemNames.filter((name) => name !== "model"))
  for (const formulation of Object.keys((await loadProblem(name)).formulations ?? {}))
    formulations.push([name, formulation]);

describe.skipIf(Object.keys(peerOptimum).some(missing))(
  "SCIP, HiGHS and cbc find our optimum, or the export says why not",
  () => {
    test.each(formulations)("for %s %s", async (problem, formulation) => {
      const [generator, reading = ""] = tiny[problem];
      const flags =
        formulation === "assignment" ? `--start ${path("start.json", JSON.stringify(start))}` : reading;
      const generated = await matheur(`generate ${problem} --generator ${generator}`);
      expect(generated.code, generated.err).toBe(0);
      const instance = path(problem, generated.out);
      let ours: number | undefined;
      for (const file of [path("model.lp"), path("model.mps")]) {
        const exported = await matheur(
          `export ${problem} ${instance} ${flags} --formulation ${formulation} --out ${file}`,
        );
        expect(exported.code, exported.err).toBe(0);
        const model = await readModel(file);
        ours ??= (await solve(model)).objective!;
        // The peers' own tolerances: a relative gap of 1e-4, and an absolute one of 1e-6.
        const tolerance = 2e-4 * Math.abs(ours) + 2e-6;
        const compiled = model.compile();
        if (isQuadratic(compiled)) {
          for (const text of [exported.out, readFileSync(file, "utf8")])
            expect(text).toMatch(/HiGHS cannot.*\n.*cbc/);
          const bounds = scipBounds(file);
          expect(Math.min(...bounds)).toBeLessThan(ours + tolerance);
          expect(Math.max(...bounds)).toBeGreaterThan(ours - tolerance);
          continue;
        }
        for (const [program, optimum] of Object.entries(peerOptimum)) {
          const found = optimum(file, compiled.sense === "maximize");
          expect(Math.abs(found - ours), `${program} on ${file}`).toBeLessThan(tolerance);
        }
      }
    });
  },
);
