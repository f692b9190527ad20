// Times the reading of large files, and the refusal of impossible ones, each in a process of its own.
//
//   npm run build && npx jiti scripts/reading-speed.ts
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Random } from "../src/runtime/random.js";

const random = new Random(1);
const folder = mkdtempSync(join(tmpdir(), "matheur-reading-"));
const path = join(folder, "instance");
const library = new URL("../dist/index.js", import.meta.url).href;
const reader = `
  const { readInstance } = await import(${JSON.stringify(library)});
  const outcome = await readInstance("cpmp", process.argv[1], { p: 100 }).then(() => "read", (error) => error.name);
  console.log(outcome, (performance.now() / 1000).toFixed(1), "s", process.resourceUsage().maxRSS >> 10, "MiB");`;

function time(
  title: string,
  head: string | Uint8Array,
  rows = 0,
  row = (_index: number): string => "",
): void {
  writeFileSync(path, head);
  for (let first = 0; first < rows; first += 1000) {
    appendFileSync(path, Array.from({ length: 1000 }, (_, k) => `${row(first + k)}\n`).join(""));
  }
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", reader, path], {
    encoding: "utf8",
  });
  console.log(`${title} (${(statSync(path).size / 1e6).toFixed(0)} MB): ${stdout.trim()}${stderr}`);
}

const place = (): string => random.uniform(0, 1e5).toFixed(3);
const images = Array.from({ length: 50 }, () =>
  Array.from({ length: 784 }, () => random.next().toFixed(6)).join(" "),
);
try {
  time("500,000 points", "500000 100\n", 5e5, (k) => `${place()} ${place()} 300000 ${k % 100}`);
  time(
    "the same as CSV",
    "id,x,y,capacity,demand\n",
    5e5,
    (k) => `c${k},${place()},${place()},300000,${k % 100}`,
  );
  time("60,000 points in 784 dimensions", "60000 100\n", 6e4, (k) => `${images[k % images.length]} 900 1`);
  time("a header that claims a billion points", "1000000000 100\n0 0 9 1\n");
  time("a gzip bomb of 10 GB", Buffer.concat(Array(2500).fill(gzipSync(Buffer.alloc(4e6)))));
} finally {
  rmSync(folder, { recursive: true });
}
