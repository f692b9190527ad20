import { isRecord } from "../../../../io/json.js";
import type { Grid } from "../../../../io/table/grid.js";
import { nameKey } from "../../../../io/table/header.js";
import { gridOfRecords } from "../../../../io/table/records.js";
import { quoted } from "../../../../io/text.js";
import { InputError } from "../../../../runtime/errors.js";
import { type Reading, type Side, usualNames } from "./columns.js";
import { isGeographic, isOnEarth, systemName } from "./reference-system.js";

/** A table of places, with what a GeoJSON file says of their coordinates. */
export interface PlaceGrid extends Grid {
  readonly isGeoJson?: boolean;
  /** The name of the coordinate reference system. */
  readonly crs?: string;
}

interface Feature {
  readonly id: unknown;
  readonly properties: Record<string, unknown>;
  readonly position: readonly unknown[];
}

const { x, y, longitude, latitude } = usualNames;
const coordinateKeys = new Set([...x, ...y, "z", ...longitude, ...latitude].map(nameKey));

/** GeoJSON points as a table of their properties and coordinates; nothing for other JSON. */
export function gridOfGeoJson(
  file: string,
  value: unknown,
  side: Side,
  reading: Reading,
): PlaceGrid | undefined {
  const collection = isRecord(value) ? value : {};
  const listed = collection.type === "Feature" ? [value] : Array.isArray(value) ? value : collection.features;
  if (!Array.isArray(listed)) return undefined;
  if (collection.type !== "FeatureCollection" && listed[0]?.type !== "Feature") return undefined;
  if (listed.length === 0) throw new InputError("There are no features.", { file });
  const all = listed.map((feature: unknown, index): Feature => {
    const { id, geometry, properties } = isRecord(feature) ? feature : ({} as Record<string, unknown>);
    const position = positionOf(geometry, `${file}, record ${index + 1}`);
    return { id, properties: isRecord(properties) ? properties : {}, position };
  });
  const features = ofSide(file, all, side, reading);
  const crs = systemName(collection.crs);
  const positions = features.map(({ position }) => position.map(Number));
  const warn = reading.options.metric ? () => {} : reading.context.warn;
  const isPlane = collection.crs === null && !positions.every(([x, y]) => isOnEarth(x, y));
  const [across, up] =
    !isPlane && isGeographic(file, crs, positions, warn) ? ["longitude", "latitude"] : ["x", "y"];
  const records = features.map(({ id, properties, position }) => {
    const kept = Object.entries(properties).filter(([key]) => !coordinateKeys.has(nameKey(key)));
    const ownId = id === undefined || kept.some(([key]) => nameKey(key) === "id") ? {} : { id };
    return { ...ownId, ...Object.fromEntries(kept), [across]: position[0], [up]: position[1] };
  });
  return { ...gridOfRecords(file, records), isGeoJson: true, crs };
}

/** A solution's map holds both clients and sites, and says of each feature which it is. */
function ofSide(file: string, features: Feature[], side: Side, { options, context }: Reading): Feature[] {
  const withRole = (role: string): Feature[] => features.filter(({ properties }) => properties.role === role);
  const [clients, sites] = [withRole("client"), withRole("site")];
  if (clients.length === 0 || sites.length === 0 || clients.length + sites.length < features.length)
    return features;
  if (side === "sites") return sites;
  if (options.sites === undefined) {
    context.warn(
      `Of ${file}, only the features with the role "client" were read. For the others, name it with --sites too.`,
    );
  }
  return clients;
}

function positionOf(geometry: unknown, file: string): unknown[] {
  const { type, coordinates } = isRecord(geometry) ? geometry : ({} as Record<string, unknown>);
  const single = type === "MultiPoint" && Array.isArray(coordinates) && coordinates.length === 1;
  const position = single ? coordinates[0] : type === "Point" ? coordinates : undefined;
  if (Array.isArray(position)) return position;
  const found = typeof type === "string" && type !== "Point" ? `a ${quoted(type)}` : "no coordinates";
  throw new InputError(`Expected a point, but found ${found}. Replace shapes by their centroids.`, { file });
}
