export const paperMethods = {};
export const paperBounds = {};
