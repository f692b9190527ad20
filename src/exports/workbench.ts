export type { UserFormulation } from "../problems/user-formulation.js";
