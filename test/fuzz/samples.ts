import { workbookOf } from "../support/files.js";

/** A small sound input. The file `main` is the instance, and options name the others. */
export interface Sample {
  readonly name: string;
  readonly files: Record<string, string | Uint8Array>;
  readonly options?: Record<string, unknown>;
}

const sample = (
  name: string,
  main: string | Uint8Array,
  options?: Sample["options"],
  further = {},
): Sample => ({
  name,
  files: { main, ...further },
  options,
});

const points = "3 2\n0 1.5 9 1\n-3 4 9 2\n6 8 9 1\n";
const stores = 'Stores\n\nid;x;y;demand;capacity\nA;0;0,5;1;7\n"B";3;4;2;8\nC;1.206,5;8;3;9\n';
const sites = "site,capacity,opening cost,must open\nN,5,10,yes\nS,6,0,\n";
const feature = (id: string, coordinates: number[]) => ({
  type: "Feature",
  id,
  geometry: { type: "Point", coordinates },
  properties: { demand: 1 },
});
const features = [feature("A", [8.5, 47]), feature("B", [7, 46.5])];
const one = { p: 1, capacity: 9 };

/** By problem. A reader that several problems share is listed under one of them in full. */
export const samples: Record<string, Sample[]> = {
  cpmp: [
    sample("points and a bare matrix", points, { distances: "matrix" }, { matrix: "0 1 2\n1 0 3\n2 3 0\n" }),
    sample("pmedcap", "2\n1 7\n1 1 9\n1 2 6 3\n2 5\n2 1 9\n1 0 0 1\n2 5 5 5\n", { instance: 2 }),
    sample("ceselli", "3 2\n0 1 2\n1 0 3\n2 3 0\n1 1 1\n5 5 5\n"),
    sample(
      "sites and a matrix",
      stores,
      { p: 1, sites: "sites", distances: "matrix" },
      { sites, matrix: ",N,S\nA,1,2.5\nB,,4\nC,5,\n" },
    ),
    sample("sites among the clients", stores, { p: 1, sites: "sites" }, { sites: "id,cost\nC,1\nA,2\n" }),
    sample(
      "sites with places",
      stores,
      { p: 1, sites: "sites" },
      { sites: "id,x,y,cap\nN,1,1,9\nS,2,2,9\n" },
    ),
    sample(
      "pairs",
      stores,
      { p: 1, distances: "pairs", symmetric: true },
      { pairs: "from,to,km\nA,B,1\nA,C,2\nB,C,3\n" },
    ),
    sample("pairs alone", "from,to,km\nA,N,1\nA,S,2\nB,S,3\n", one),
    sample("a matrix alone", "id\tA\tB\nA\t0\t1\nB\t2\t0\n", one),
    sample("a bare matrix alone", "0 1 4\n2 0 5\n", { ...one, format: "matrix" }),
    sample(
      "xlsx",
      workbookOf({
        S: [
          ["id", "lat", "lon"],
          ["A", 47, 8.5],
          ["B", 46.5, 7],
        ],
      }),
      one,
    ),
    sample(
      "JSON records",
      JSON.stringify(
        [
          { id: "A", x: 1, y: 2 },
          { id: "B", x: 3, y: 4 },
        ],
        null,
        1,
      ),
      one,
    ),
    sample(
      "JSON input",
      '{"points":[[0,0],[3,4]],\n"sites":[[1,1]],\n"demands":[1,2],\n"mustOpen":[0],\n"ids":["A",2]}',
      one,
    ),
    sample("GeoJSON", JSON.stringify({ type: "FeatureCollection", features }, null, 1), one),
  ],
};
