import { homedir } from "node:os";
import { join } from "node:path";

export const dataFlagHelp =
  "where the benchmark files are (default: $MATHEUR_DATA, or else ~/.cache/matheur)";

/** Where `fetch` puts benchmark files and where plans look for them. */
export function dataFolder(flag: string | undefined): string {
  const { MATHEUR_DATA, XDG_CACHE_HOME } = process.env;
  return flag ?? (MATHEUR_DATA || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "matheur"));
}
