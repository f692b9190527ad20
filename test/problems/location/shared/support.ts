import { tabulate } from "../../../../src/geometry/space.js";
import { readUsingOptions } from "../../../../src/io/option-use.js";
import type { LocationData } from "../../../../src/problems/location/shared/data.js";
import { type LocationOptions, locationOptions } from "../../../../src/problems/location/shared/options.js";
import { readLocation } from "../../../../src/problems/location/shared/read.js";
import { contextOf, sourceOf } from "../../../support/files.js";

/** Reads a main file. The options `sites` and `distances` hold the content of their files, not a path. */
export async function read(main: string | Uint8Array, options: LocationOptions = {}) {
  const context = contextOf({ sites: options.sites ?? "", distances: options.distances ?? "" });
  const paths = { sites: options.sites && "sites", distances: options.distances && "distances" };
  const data = await readUsingOptions(
    { options: locationOptions, read: readLocation },
    sourceOf(main),
    { ...options, ...paths },
    context,
  );
  return { ...data, warnings: context.warnings };
}

/** The distances, a row for each client. */
export function rowsOf({ space }: LocationData): number[][] {
  const { values, siteCount, clientCount } = tabulate(space);
  return Array.from({ length: clientCount }, (_, k) => [
    ...values.subarray(k * siteCount, (k + 1) * siteCount),
  ]);
}
