/** When the quadratic search does what. None of these affects the validity of a bound. */
export const searchParameters = {
  /** With more columns than this the first relaxation takes a while, so a solution is sought before it. */
  slowRootColumns: 1500,
  /**
   * From this many entries in the Hessian, the plain relaxation spreads over so many columns that it is slower to solve
   * than the perspective one is to find.
   */
  denseHessian: 150 ** 2,
  /** Any other tree that is still open after this many nodes is worth the cost of the perspective relaxation. */
  perspectiveAt: 100,
  /** The share of the gap that it must then close, for the nodes so far to be thrown away. */
  perspectiveGain: 0.02,
  /** Heuristics, probing and restarts are due at this node, and then whenever the count has grown by the factor. */
  firstReview: 10,
  reviewGrowth: 3,
  /** The search restarts on a smaller model when this share of its integer columns is fixed. */
  restartShare: 0.2,
  /** The node from which branching on the number of columns that are switched on is tried. */
  countBranchingAt: 25,
  /** A count that is closer to a whole number than this is held there by a row. */
  leastCountFraction: 1e-3,
  /** The share of the gap that both sides must close. Without that, two trees are twice the work of one. */
  countBranchingGain: 0.1,
} as const;
