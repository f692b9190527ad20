import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readModel } from "../../../src/model/files/read.js";
import { solve } from "../../../src/solvers/solve.js";

// scripts/fixtures/models.py makes these files, and states the models.
const folder = fileURLToPath(new URL("../../fixtures/foreign/models/", import.meta.url));
const optima: Record<string, number> = { shift: 25, depots: 10, quadratic: -7.2 };

test.each(readdirSync(folder))("%s has the optimum that its writer meant", async (file) => {
  const warnings: string[] = [];
  const sense = file === "shift.pulp.mps" ? "maximize" : undefined;
  const { status, objective } = await solve(
    await readModel(folder + file, { sense, warn: (text) => warnings.push(text) }),
  );
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(optima[file.split(".")[0]], 6);
  expect(warnings).toEqual([]);
});

test.each(["depots.pulp.lp", "depots.pyomo.mps", "depots.glpsol.lp"])(
  "the families of %s are found",
  async (file) => {
    const families = (await readModel(folder + file)).listFamilies();
    expect(families).toContainEqual({ kind: "variable", name: "assign", size: 6 });
    expect(families).toContainEqual({ kind: "variable", name: "open", size: 2 });
    expect(families).toContainEqual({ kind: "constraint", name: "served", size: 3 });
  },
);
