// Measures the matheuristic on a quiet machine of two cores, after `npm run build`, and prints Markdown tables.
//
//   npx jiti scripts/matheuristic.ts peers [--reference best.csv] [--solvers two,one,highs,scip] data/mip-hard/*
//   npx jiti scripts/matheuristic.ts proofs [--baseline other/dist/cli/main.js] data/miplib3/*.mps
//   npx jiti scripts/matheuristic.ts families --data data [--methods mip,auto] [name...]
//
// `peers` runs ours on two threads and on one, and the programs highs and scip. The best values come from a CSV file
// whose first column is the file, and which has a column named value.
// `proofs` times `auto` against `mip`, which is that of the baseline's build if one is given.
// `families` exports textbook models and runs `mip`, `auto` and the named heuristics on them.
// Every mode takes --time-limit, --seeds 1,2,3 and --log. A run that is in the log is not made again.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compareOnFamilies } from "./matheuristic/families.js";
import { compareWithPeers } from "./matheuristic/peers.js";
import { timeProofs } from "./matheuristic/proofs.js";
import { type Configuration, RunLog } from "./matheuristic/runs.js";

const named = "kernel-search,relax-and-fix,proximity-search,fix-and-optimize,size-reduction,local-branching";
const { positionals, values: flags } = parseArgs({
  allowPositionals: true,
  options: {
    "time-limit": { type: "string" },
    seeds: { type: "string", default: "1" },
    log: { type: "string", default: join(tmpdir(), "matheur-matheuristic.jsonl") },
    reference: { type: "string", default: "instances/best-known/model.csv" },
    data: { type: "string", default: process.env.MATHEUR_DATA ?? "data" },
    solvers: { type: "string", default: "two,one,highs,scip" },
    baseline: { type: "string" },
    methods: { type: "string", default: `mip,auto,${named}` },
  },
});
const [mode, ...names] = positionals;
const settings = {
  log: new RunLog(flags.log),
  seconds: Number(flags["time-limit"] ?? (mode === "proofs" ? 60 : 30)),
  seeds: flags.seeds.split(",").map(Number),
};

const solvers: Record<string, Configuration> = {
  two: { title: "Two threads", method: "auto", threads: 2 },
  one: { title: "One thread", method: "auto", threads: 1 },
  highs: { title: "HiGHS", method: "highs", threads: 1 },
  scip: { title: "SCIP", method: "scip", threads: 1 },
};
const chosen = flags.solvers.split(",").map((name) => {
  if (!solvers[name])
    throw new Error(`There is no "${name}". Choose from ${Object.keys(solvers).join(", ")}.`);
  return solvers[name];
});

if (mode === "peers") await compareWithPeers(names, chosen, flags.reference, settings);
else if (mode === "proofs") await timeProofs(names, chosen, flags.baseline, settings);
else if (mode === "families") await compareOnFamilies(names, flags.methods.split(","), flags.data, settings);
else throw new Error("Give a mode: peers, proofs or families.");
