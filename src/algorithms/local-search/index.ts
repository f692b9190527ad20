export { acceptanceThreshold, geometricCooling } from "./annealing.js";
export { OverloadPenalties, type PenaltyLimits } from "./overload-penalties.js";
export { type Offspring, type Partition, partitionCrossover } from "./partition-crossover.js";
