// Times the building of ReVelle and Swain's p-median model, up to the form that a solver takes, against lp-model.
//
//   npm run build && npx jiti scripts/model-build.ts [points]
//
// Each library runs in a plain Node process of its own, so that the peak memory is its own.
import { execFileSync } from "node:child_process";

const points = Number(process.argv[2] ?? 1000);

const programs = {
  matheur: `
    import { Model, sum } from "./dist/index.js";
    const build = () => {
      const model = new Model();
      const x = model.binaries("x", [n, n]);
      model.minimize(sum(n, n, (i, j) => x(i, j).times(distance(i, j))));
      model.constrain("medians", sum(n, (j) => x(j, j)).eq(10));
      model.constrain("served", [n], (i) => sum(n, (j) => x(i, j)).eq(1));
      model.constrain("open", [n, n], (i, j) => i !== j && x(i, j).le(x(j, j)));
      return () => model.compile();
    };`,
  "lp-model": `
    import { createRequire } from "node:module";
    const { Model } = createRequire(import.meta.url)("lp-model");
    const build = () => {
      const model = new Model();
      const all = [...Array(n).keys()];
      const x = all.map((i) => all.map((j) => model.addVar({ vtype: "BINARY", name: "x_" + i + "_" + j })));
      model.setObjective(all.flatMap((i) => all.map((j) => [distance(i, j), x[i][j]])), "MINIMIZE");
      model.addConstr(all.map((j) => x[j][j]), "=", 10);
      for (const i of all) model.addConstr(x[i], "=", 1);
      for (const i of all) for (const j of all) if (i !== j) model.addConstr([x[i][j], [-1, x[j][j]]], "<=", 0);
      return () => model.toLPFormat();
    };`,
};

const rows = Object.entries(programs).map(([library, program]) => {
  const source = `${program}
    const n = ${points};
    const distance = (i, j) => 1 + Math.abs(i - j);
    const start = performance.now();
    const finish = build();
    const stated = (performance.now() - start) / 1000;
    finish();
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ stated, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));`;
  const flags = ["--max-old-space-size=4096", "--input-type=module", "--eval", source];
  const output = execFileSync(process.execPath, flags, {
    cwd: new URL("..", import.meta.url),
    encoding: "utf8",
  });
  return { library, ...(JSON.parse(output) as { stated: number; seconds: number; megabytes: number }) };
});

for (const { library, stated, seconds, megabytes } of rows) {
  console.log(
    `${library}: stated in ${stated.toFixed(2)} s, ready for a solver in ${seconds.toFixed(2)} s, peak ${megabytes.toFixed(0)} MB`,
  );
}
console.log(`matheur is ${(rows[1].seconds / rows[0].seconds).toFixed(1)} times as fast`);
