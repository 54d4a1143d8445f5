/** Nodes right beside a moving state cannot reach it, so a few that lie along its motion serve as well as all. */
export const NEIGHBOURS = {
  /** Nodes are near if they are within this much flight at the speed limit, s. */
  nearTime: 2.5,
  /** The most that are considered, nearest first. */
  count: 12,
  /** They gather where the state was, or will be, this long before or after, s. */
  leadTime: 0.8,
  /** Factors on the cheapest duration, tried in turn until an edge keeps the limits. */
  stretches: [1, 1.17, 1.37],
} as const;

export const BRANCHES = {
  /** A smaller share of a stretch's cost is not worth changing the tree for. */
  leastGain: 1e-4,
  /** Nodes of the best branch that give way on each side of a change, so that it joins smoothly. */
  context: 2,
  /** In a tight gap, nodes are this share of the usual interval apart, so that a chain can follow its bends. */
  tightInterval: 0.4,
  /** A way round the other side stays in the tree if it costs at most this many times the stretch that beat it. */
  runnerUp: 1.05,
  /** A chain that the budget keeps cutting short is given up after so many turns. */
  mostTurns: 6,
} as const;

export const COMPLETION = {
  /** A branch is deformed if it is no longer than this many times the stretch that it would replace. It will shorten. */
  promisingRatio: 1.05,
  /** A node to leave or rejoin at lies at least this much flight along the way from the sample, s. Nearer is a kink. */
  leadTime: 0.5,
  /** The nodes of the path ahead of a branch's tip that it may rejoin. */
  rejoinNodes: 8,
  /** The line back may go this far into an obstacle's margin, which deformation pushes it out of, m. */
  graze: 0.1,
  /** Losing branches remembered, and how near to one another counts as the same way if it is in sight, m. */
  remembered: 30,
  sameWay: 0.7,
  /** The most edges that it replaces before it may rejoin, so that one deformation stays short. */
  longest: 18,
} as const;

export const TREE_REPAIR = {
  /** A cut edge is kept up to this long before its contact, so that its end has some room, s. */
  stubGap: 0.1,
  /** A cut-off node is kept only if it costs at most this much more flight than it did, s. Else it lies behind. */
  slackTime: 0.5,
} as const;
