import { Scanner } from "../../../io/scanner.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { quoted } from "../../../io/text.js";
import { InputError } from "../../../runtime/errors.js";
import { choose } from "../../../runtime/options.js";
import { sharedFloats } from "../../../runtime/shared-memory.js";
import { type LocationData, withinReach } from "./data.js";
import type { LocationFormat } from "./format.js";
import { ceselliFormat, pmedcapFormat, pointFormat } from "./formats/capacitated.js";
import { pmedFormat } from "./formats/pmed.js";
import { tsplibFormat } from "./formats/tsplib.js";
import { capacitatedWarehouseFormat, ufllibFormat } from "./formats/uflp.js";
import type { LocationOptions } from "./options.js";
import { tableFormats } from "./tables/formats.js";
import { refuse, validateLocation } from "./validate.js";

/** The formats that every location problem reads. A problem lists its own before these. */
export const commonFormats: readonly LocationFormat[] = [
  tsplibFormat,
  pmedcapFormat,
  ceselliFormat,
  pointFormat,
  capacitatedWarehouseFormat,
  ufllibFormat,
  pmedFormat,
  ...tableFormats,
];

/** Reads a file in the first of the formats that knows it, applies the options and validates the whole. */
export async function readLocation(
  source: Source,
  options: LocationOptions,
  context: ReadContext,
  formats = commonFormats,
): Promise<LocationData> {
  const format = chooseFormat(source, options, formats);
  const origin = { format: format.name, file: source.name };
  if ((options.instance ?? 1) > 1 && !format.holdsSeveral) {
    refuse(origin, "It holds one instance only. Leave out --instance.");
  }
  if (!tableFormats.includes(format)) context.used?.("--format");
  const main: LocationData = { ...(await format.read(source, options, context)), ...origin };
  let data = main;
  if (options.sites !== undefined) {
    data = await (await import("./tables/sites.js")).withSites(data, options.sites, { options, context });
  }
  if (options.distances !== undefined) {
    data = await (await import("./tables/distances.js")).withDistances(data, options.distances, {
      options,
      context,
    });
  }
  const settled = withSettings(data, options);
  warnOfLostTerms(main, settled, context);
  return withinReach(validateLocation(settled));
}

/** What the main file says of its sites does not carry over to other sites. */
function warnOfLostTerms(main: LocationData, data: LocationData, { warn }: ReadContext): void {
  const terms = {
    capacities: "capacities",
    openingCosts: "opening costs",
    mustOpen: "sites that must be open",
  };
  for (const key of ["capacities", "openingCosts", "mustOpen"] as const) {
    if (!main[key]?.length || data[key]) continue;
    warn(
      `The ${terms[key]} in ${main.file} went unused, as the sites are other places. Give them in the table of --sites.`,
    );
  }
}

function chooseFormat(
  source: Source,
  options: LocationOptions,
  formats: readonly LocationFormat[],
): LocationFormat {
  const byName = Object.fromEntries(formats.map((format) => [format.name, format]));
  if (options.format !== undefined) return choose(byName, options.format, "format of this problem");
  const scanner = new Scanner(source);
  if (scanner.atEnd) throw new InputError("The file is empty.", { file: source.name });
  return (
    formats.find((format) => format.detect(source)) ??
    // Beside distances, a single column of ids is a table of clients.
    (options.distances !== undefined && /^"?\p{L}/u.test(scanner.peek() ?? "") ? byName.csv : undefined) ??
    scanner.fail(
      `No format of this problem starts with ${quoted(scanner.readLine())}. ` +
        `To learn what one expects, name it with --format: ${Object.keys(byName).join(", ")}.`,
    )
  );
}

function withSettings(data: LocationData, options: LocationOptions): LocationData {
  const { space } = data;
  const { metric, capacity, openingCost } = options;
  if (metric && space.kind === "matrix") {
    refuse(data, "The distances are given, so no metric applies. Leave out --metric.");
  }
  return {
    ...data,
    space: metric && space.kind === "points" ? { ...space, metric } : space,
    p: options.p ?? data.p,
    capacities: capacity === undefined ? data.capacities : sharedFloats(space.siteCount).fill(capacity),
    openingCosts:
      openingCost === undefined ? data.openingCosts : sharedFloats(space.siteCount).fill(openingCost),
    maxDistance: options.maxDistance ?? data.maxDistance,
    minLoad: options.minLoad ?? data.minLoad,
    weighted: options.weighted ?? data.weighted,
    selfService: options.selfService ?? data.selfService,
  };
}
