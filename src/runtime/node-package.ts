import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The package's folder. It is found by looking upwards, since this code runs from the sources and from a bundle. */
function findRoot(folder: URL): URL {
  const parent = new URL("..", folder);
  return existsSync(new URL("package.json", folder)) || parent.href === folder.href
    ? folder
    : findRoot(parent);
}

const root = findRoot(new URL(".", import.meta.url));

/** A file of the installed package, such as "instances/manifest.tsv" or "dist/cli/main.js". */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(path, root));
}
