export type { Source } from "../io/source.js";
