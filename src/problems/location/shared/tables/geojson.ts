import { isRecord } from "../../../../io/json.js";
import type { Grid } from "../../../../io/table/grid.js";
import { nameKey } from "../../../../io/table/header.js";
import { gridOfRecords } from "../../../../io/table/records.js";
import { quoted } from "../../../../io/text.js";
import { InputError } from "../../../../runtime/errors.js";
import { usualNames } from "./columns.js";

const { x, y, longitude, latitude } = usualNames;
const coordinateKeys = new Set([...x, ...y, "z", ...longitude, ...latitude].map(nameKey));

/** GeoJSON points as a table of their properties and coordinates; nothing for other JSON. */
export function gridOfGeoJson(file: string, value: unknown): Grid | undefined {
  const collection = isRecord(value) ? value : {};
  const features =
    collection.type === "Feature" ? [value] : Array.isArray(value) ? value : collection.features;
  if (!Array.isArray(features)) return undefined;
  if (collection.type !== "FeatureCollection" && features[0]?.type !== "Feature") return undefined;
  // RFC 7946 has longitudes and latitudes only, but GIS programs still write projected points with a "crs".
  const system =
    isRecord(collection.crs) && isRecord(collection.crs.properties) && collection.crs.properties.name;
  const projected = typeof system === "string" && !/CRS:?84|EPSG:+4\d{3}$/i.test(system);
  const [across, up] = projected ? ["x", "y"] : ["longitude", "latitude"];

  const records = features.map((feature: unknown, index) => {
    const { id, geometry, properties } = isRecord(feature) ? feature : ({} as Record<string, unknown>);
    const position = positionOf(geometry, `${file}, record ${index + 1}`);
    const kept = Object.entries(isRecord(properties) ? properties : {}).filter(
      ([key]) => !coordinateKeys.has(nameKey(key)),
    );
    const ownId = id === undefined || kept.some(([key]) => nameKey(key) === "id") ? {} : { id };
    return { ...ownId, ...Object.fromEntries(kept), [across]: position[0], [up]: position[1] };
  });
  if (records.length === 0) throw new InputError("There are no features.", { file });
  return gridOfRecords(file, records);
}

function positionOf(geometry: unknown, file: string): unknown[] {
  const { type, coordinates } = isRecord(geometry) ? geometry : ({} as Record<string, unknown>);
  const single = type === "MultiPoint" && Array.isArray(coordinates) && coordinates.length === 1;
  const position = single ? coordinates[0] : type === "Point" ? coordinates : undefined;
  if (Array.isArray(position)) return position;
  const found = typeof type === "string" && type !== "Point" ? `a ${quoted(type)}` : "no coordinates";
  throw new InputError(`Expected a point, but found ${found}. Replace shapes by their centroids.`, { file });
}
