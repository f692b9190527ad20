import { Scanner } from "../../../io/scanner.js";
import type { ReadContext, Source } from "../../../io/source.js";
import { quoted } from "../../../io/text.js";
import { InputError } from "../../../runtime/errors.js";
import { choose } from "../../../runtime/options.js";
import { sharedFloats } from "../../../runtime/shared-memory.js";
import type { LocationData } from "./data.js";
import type { LocationFormat } from "./format.js";
import { ceselliFormat, pmedcapFormat, pointFormat } from "./formats/capacitated.js";
import { tableFormats } from "./formats/tables.js";
import { flagOf, type LocationOptions } from "./options.js";
import { refuse, validateLocation } from "./validate.js";

/** The formats that every location problem reads. A problem lists its own before these. */
export const commonFormats: readonly LocationFormat[] = [
  pmedcapFormat,
  ceselliFormat,
  pointFormat,
  ...tableFormats,
];

const pairOptions = ["symmetric", "fromColumn", "toColumn", "distanceColumn"] as const;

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
  const idle = Object.entries(options).find(([name, value]) => /Columns?$/.test(name) && value)?.[0];
  if (idle && !tableFormats.includes(format) && !options.sites && !options.distances) {
    refuse(origin, `The format "${format.name}" has no named columns. Leave out ${flagOf(idle)}.`);
  }
  let data: LocationData = { ...(await format.read(source, options, context)), ...origin };
  if (options.sites !== undefined) {
    data = await (await import("./tables/sites.js")).withSites(data, options.sites, { options, context });
  }
  if (options.distances !== undefined) {
    data = await (await import("./tables/distances.js")).withDistances(data, options.distances, {
      options,
      context,
    });
  }
  const unheeded = pairOptions.find((name) => options[name]);
  if (unheeded && data.space.kind === "points") {
    refuse(origin, `${flagOf(unheeded)} is for a table of distances. Give --distances, or leave it out.`);
  }
  return validateLocation(withSettings(data, options));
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
    scanner.fail(
      `No format of this problem starts with ${quoted(scanner.readLine())}. ` +
        `To learn what one expects, name it with --format: ${Object.keys(byName).join(", ")}.`,
    )
  );
}

function withSettings(data: LocationData, options: LocationOptions): LocationData {
  const { space } = data;
  const { metric, capacity } = options;
  if (metric && space.kind === "matrix") {
    refuse(data, "The distances are given, so no metric applies. Leave out --metric.");
  }
  return {
    ...data,
    space: metric && space.kind === "points" ? { ...space, metric } : space,
    p: options.p ?? data.p,
    capacities: capacity === undefined ? data.capacities : sharedFloats(space.siteCount).fill(capacity),
    minLoad: options.minLoad ?? data.minLoad,
    weighted: options.weighted ?? data.weighted,
    selfService: options.selfService ?? data.selfService,
  };
}
