export const uncapacitatedProblems = {};
