import { type PointSpace, type Space, withMaxDistance } from "../../../geometry/space.js";

/** What files and options say about a location instance, before a problem applies its own defaults and rules. */
export interface LocationData {
  /** The name of the format, for the user. */
  readonly format: string;
  /** The file's name, for messages. */
  readonly file?: string;
  /** Which of a table's columns served as what, for the user. */
  readonly columns?: string;
  readonly space: Space;
  /** Coordinates for maps and GeoJSON, where `space` is a matrix but the points are known too. */
  readonly points?: PointSpace;
  /** The name of the points' coordinate reference system, where a GeoJSON file gave one. */
  readonly crs?: string;
  /** Whether site k is client k. */
  readonly sameSites: boolean;
  readonly p?: number;
  /** By client. */
  readonly demands?: Float64Array;
  /** By site. */
  readonly capacities?: Float64Array;
  /** By site. */
  readonly openingCosts?: Float64Array;
  /** The sites that every solution opens. */
  readonly mustOpen?: readonly number[];
  /** The least demand that an open site serves. */
  readonly minLoad?: number;
  /** The longest distance at which a site may serve a client. `withinReach` puts it into the space. */
  readonly maxDistance?: number;
  /** As the user chose, or else as the format's literature has it. */
  readonly selfService?: boolean;
  /** As the user chose, or else as the format's literature has it. */
  readonly weighted?: boolean;
  readonly clientIds?: readonly string[];
  readonly siteIds?: readonly string[];
}

/** The instance with the pairs beyond a distance forbidden. The limit is on the distance itself, before any weight. */
export function withinReach(data: LocationData): LocationData {
  return { ...data, space: withMaxDistance(data.space, data.maxDistance) };
}

/** The coordinates of the clients and the sites, where they are known. */
export function pointsOf({ space, points }: Pick<LocationData, "space" | "points">): PointSpace | undefined {
  return space.kind === "points" ? space : points;
}

/** Whether the points are longitudes and latitudes. */
export function isOnGlobe({ metric }: PointSpace): boolean {
  return metric === "haversine" || metric === "geo";
}
