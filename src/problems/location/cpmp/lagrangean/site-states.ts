/** What is settled about a site. */
export const undecided = 0;
export const opened = 1;
export const closed = 2;
