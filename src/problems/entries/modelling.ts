export const modellingProblems = {};
