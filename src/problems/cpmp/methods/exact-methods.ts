export const exactMethods = {};
export const exactBounds = {};
