// What "matheur/algorithms" exports from this folder.
export { Knapsack } from "./knapsack.js";
