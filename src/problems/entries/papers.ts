export const papersProblems = {};
