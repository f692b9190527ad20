// The entry "matheur/io": the parts from which readers and writers are built.
export { formatCsv } from "./csv.js";
export { Scanner } from "./scanner.js";
