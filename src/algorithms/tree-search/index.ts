export { type Expand, type NodeOrder, type Subproblem, type TreeOptions, TreeSearch } from "./tree-search.js";
