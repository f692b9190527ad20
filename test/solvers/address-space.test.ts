import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

/** HiGHS 1.15 never returns from this. */
const wideIntegers = `Minimize
 obj: - a - 2 c - 5 d
Subject To
 r0: a + 2 b - c <= 24
 r1: - b + 8 c + 6 d <= -13
Bounds
 -4 <= a <= 1
 -2000000000 <= b <= 1
 -2000000000 <= c <= 1000000000
 -2000000000 <= d <= 1000000000
General
 a c d
End`;

const program = `import { findConflict, fixAndOptimize, loadSolver, Model, readModel, sum } from "matheur";
  const model = new Model();
  const take = model.binaries("take", [4]);
  model.maximize(sum(4, (i) => take(i).times([10, 13, 7, 8][i])));
  model.constrain("weight", sum(4, (i) => take(i).times([4, 6, 3, 5][i])).le(11));
  const solver = await loadSolver();
  const session = solver.open(model.compile());
  const attempt = (options) => {
    try {
      return session.solve(options).objective;
    } catch (error) {
      return error.message;
    }
  };
  let nested;
  const answers = {
    session: attempt({ onIncumbent: () => (nested = solver.open(model.compile()).solve().objective) }),
    nested,
    thrown: attempt({ onLog() { throw new Error("mine"); } }),
    refused: attempt({ tuning: { highs: { no_such_option: 1 } } }),
    driver: (await fixAndOptimize(model, { iterations: 3 })).objective,
  };

  const wide = (await readModel({ name: "wide.lp", bytes: Buffer.from(process.argv[1]) })).compile();
  answers.stuck = solver.open(wide).solve({ timeLimit: 0.05 }).stoppedBy;
  answers.afterwards = solver.open(model.compile()).solve().objective;
  model.constrain("many", sum(4, take).ge(3));
  answers.conflict = (await findConflict(model)).constraints;
  console.log(JSON.stringify(answers));`;

test.skipIf(process.platform !== "linux")("sessions, drivers and findConflict work under ulimit -v", () => {
  const node = [process.execPath, "--input-type=module", "-e", program, wideIntegers];
  const { stdout, stderr } = spawnSync("sh", ["-c", 'ulimit -v 8000000 && exec "$@"', "sh", ...node], {
    encoding: "utf8",
  });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({
    session: 23,
    nested: 23,
    thrown: "mine",
    refused: expect.stringContaining('no option "no_such_option"'),
    driver: 23,
    stuck: "time-limit",
    afterwards: 23,
    conflict: ["weight", "many"],
  });
});
