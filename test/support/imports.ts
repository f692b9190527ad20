import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Every TypeScript file under a folder, with what it imports, lazily or for types alone too. */
export function modulesIn(folder: string) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts"))
    .map((native) => {
      const file = native.replaceAll("\\", "/");
      const text = readFileSync(posix.join(folder, file), "utf8").replace(/^\s*(\/\/|\/?\*).*$/gm, "");
      const names = [...text.matchAll(/(?:^(?:import|export|\})[^"\n]*\bfrom |\bimport\()"([^"]+)"/gm)].map(
        (match) => match[1],
      );
      const local = names.filter((name) => name.startsWith("."));
      return {
        file,
        packages: names.filter((name) => !name.startsWith(".")),
        imports: local.map((name) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts")),
      };
    });
}

/** A cycle through each edge that closes one, in a depth-first search. */
export function cyclesOf(edges: Iterable<readonly [string, string]>) {
  const graph = new Map<string, Set<string>>();
  for (const [from, to] of edges) if (from !== to) graph.set(from, (graph.get(from) ?? new Set()).add(to));
  const done = new Set<string>();
  const cycles: string[] = [];
  const visit = (node: string, path: string[]) => {
    if (path.includes(node)) cycles.push([...path.slice(path.indexOf(node)), node].join(" → "));
    else if (!done.has(node)) {
      for (const next of graph.get(node) ?? []) visit(next, [...path, node]);
      done.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return cycles;
}
