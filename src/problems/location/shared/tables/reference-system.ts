import { isRecord } from "../../../../io/json.js";
import { quoted } from "../../../../io/text.js";

/** Whether a point could be a longitude and a latitude. */
export function isOnEarth(x: number, y: number): boolean {
  return x >= -180 && x <= 360 && Math.abs(y) <= 90;
}

/** No slip in degrees gives a coordinate beyond this, and nearly all in metres or feet lie beyond it. */
const leastProjected = 1000;
/** The blocks of EPSG codes that hold projected systems only. Elsewhere the two kinds are mixed. */
const projectedCodes = [
  [2000, 3799],
  [3857, 3857],
  [20100, 32999],
];

const webMercator = [3857, 3785, 900913, 102100, 102113];

/** The name in a `crs` member. RFC 7946 dropped it, but GIS programs still write one for all but WGS 84. */
export function systemName(crs: unknown): string | undefined {
  if (typeof crs === "string") return crs;
  const { name, urn, href, code } =
    isRecord(crs) && isRecord(crs.properties) ? crs.properties : ({} as Record<string, unknown>);
  const spelt = name ?? urn ?? href;
  if (typeof spelt === "string") return spelt;
  return /^\d+$/.test(String(code)) ? `EPSG:${code}` : undefined;
}

/** What tells systems apart, whichever way their names are written. */
export function systemCode(name: string): string {
  return /CRS:?84h?$|^WGS[ -]?84$/i.test(name)
    ? "4326"
    : (/(?<=(?:EPSG|ESRI)\b.*[:/#"])\d{4,}/i.exec(name.slice(-80))?.[0] ?? name);
}

/** Whether a file's positions are degrees, by its system's code where that tells, or else by their range. */
export function isGeographic(
  file: string,
  name: string | undefined,
  positions: readonly (readonly number[])[],
  warn: (message: string) => void,
): boolean {
  if (name === undefined) {
    if (!positions.every(([x, y]) => Math.max(Math.abs(x), Math.abs(y)) > leastProjected)) return true;
    warn(
      `${file} names no "crs", but its points are not in degrees, so they were read as a plane. To confirm that, give --metric euclidean.`,
    );
    return false;
  }
  const code = Number(systemCode(name));
  if (webMercator.includes(code)) {
    warn(
      `${file} is in Web Mercator, which stretches distances away from the equator. For true ones, save it in degrees or a local system.`,
    );
  }
  if (code === 4326) return true;
  if (projectedCodes.some(([first, last]) => code >= first && code <= last)) return false;
  if (!positions.every(([x, y]) => isOnEarth(x, y))) {
    if (positions.every(([y, x]) => isOnEarth(x, y))) {
      warn(
        `The points of ${file} look like degrees with the latitude first, but were read as a plane. If they are ` +
          "degrees, put the longitude first; if not, give --metric euclidean.",
      );
    }
    return false;
  }
  warn(
    `The points of ${file}, in the system ${quoted(name)}, were read as longitudes and latitudes. To confirm that give ` +
      "--metric haversine, or for a plane --metric euclidean.",
  );
  return true;
}

/**
 * Whether plain coordinates look like degrees: in range, with fractions, and either away from the origin, as a region
 * is, or all round the globe.
 */
export function looksLikeDegrees(xs: Float64Array, ys: Float64Array): boolean {
  if (!xs.every((x, k) => isOnEarth(x, ys[k]))) return false;
  if (xs.every(Number.isInteger) || ys.every(Number.isInteger)) return false;
  const [across, up] = [xs, ys].map((values) => ({
    low: values.reduce((least, value) => Math.min(least, value)),
    high: values.reduce((most, value) => Math.max(most, value)),
  }));
  const isOffset = ({ low, high }: typeof up): boolean =>
    Math.max(low, -high) > Math.max(1, (high - low) / 4);
  return isOffset(across) || isOffset(up) || (across.low < -90 && across.high > 90);
}
