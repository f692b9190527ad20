import { fileURLToPath } from "node:url";

/** A file of the installed package, such as "instances/manifest.tsv". */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
