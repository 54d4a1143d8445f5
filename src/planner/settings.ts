import type { PlannerChoice } from '../world/level.js';

/** What the `fast` preset adds to the published algorithm. Each can be switched off to measure what it gives. */
export interface Additions {
  /** Lay a first branch along the geometric guide and deform it into a solution. */
  seedFromGuide: boolean;
  /** Deform all nodes of the best path together. */
  deformBestPath: boolean;
  /** Now and then lay a branch along the straightest way through a corridor, and let it compete too. */
  corridorBranches: boolean;
  /** Consider only the nearest neighbours, and check them in order of cost until one passes. */
  lazyNeighbours: boolean;
}

export interface PlannerSettings extends Additions, Required<Omit<PlannerChoice, 'msPerTick'>> {
  msPerTick: number | undefined;
}

const additions = (on: boolean): Additions => ({
  seedFromGuide: on,
  deformBestPath: on,
  corridorBranches: on,
  lazyNeighbours: on,
});

export function resolveSettings(choice: PlannerChoice & Partial<Additions>, isMapKnown = true): PlannerSettings {
  const chosen = Object.fromEntries(Object.entries(choice).filter(([, value]) => value !== undefined));
  const isPaper = choice.preset === 'paper';
  return {
    preset: 'fast',
    search: 'krrt-sharp',
    deform: 'spatio-temporal',
    variant: 'branch',
    rho: 100,
    costToGoWeight: false,
    heuristicWeight: 1.7,
    workPerTick: isPaper || choice.search === 'astar' ? 2000 : isMapKnown ? 300 : 600,
    msPerTick: undefined,
    ...additions(!isPaper),
    ...chosen,
  };
}
