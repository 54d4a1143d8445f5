// The paper's "Numerical Results".
import { DEFORMATIONS, VARIANTS, type PlannerChoice } from '../world/level.js';
import { PALETTE } from '../charts/svg.js';

export interface Method {
  /** As in the paper's legends. */
  name: string;
  choice: PlannerChoice;
  /** The method whose cost this one's is divided by. */
  baseline: string;
  /** That ratio in the authors' own result files, where they have it. */
  authorsRatio?: number;
  /** Methods of one panel share a chart. */
  panel: string;
  colour: string;
  dash?: string;
}

export const EXPERIMENT_NAMES = ['variants', 'deformations'] as const;

export interface Experiment {
  name: (typeof EXPERIMENT_NAMES)[number];
  title: string;
  /** A shipped level. */
  level: string;
  /** For each trial, ms. */
  budgetMs: number;
  methods: Method[];
}

const GREY = '#777777';
const AUTHORS_VARIANTS = { node: 0.79, trunk: 0.78, branch: 0.74, tree: 0.76 };
const SEARCH_NAMES = { krrt: 'kRRT', 'krrt-star': 'kRRT*', 'krrt-sharp': 'kRRT#' } as const;
const DEFORMATION_LOOKS = {
  none: { suffix: '', colour: GREY, authorsRatio: undefined },
  spatial: { suffix: '-S', colour: PALETTE[0], authorsRatio: 0.81 },
  'spatio-temporal': { suffix: '-ST', colour: PALETTE[1], authorsRatio: 0.69 },
};

const variantMethods = (): Method[] => {
  const shared = { baseline: 'none', panel: 'Deformation variants and A*' };
  return [
    { ...shared, name: 'none', choice: { search: 'krrt-sharp', deform: 'none' }, colour: GREY },
    ...VARIANTS.map((variant, i): Method => ({
      ...shared,
      name: variant.toUpperCase(),
      choice: { search: 'krrt-sharp', deform: 'spatio-temporal', variant },
      authorsRatio: AUTHORS_VARIANTS[variant],
      colour: [PALETTE[0], PALETTE[4], PALETTE[1], PALETTE[2]][i],
    })),
    ...[1.7, 2.3, 2.8].map((heuristicWeight, i): Method => ({
      ...shared,
      name: `A* ${heuristicWeight}`,
      choice: { search: 'astar', heuristicWeight },
      colour: PALETTE[6],
      dash: ['9 3', '4 3', '1.5 2.5'][i],
    })),
  ];
};

const deformationMethods = (): Method[] =>
  (Object.keys(SEARCH_NAMES) as (keyof typeof SEARCH_NAMES)[]).flatMap((search) =>
    DEFORMATIONS.map((deform): Method => {
      const { suffix, colour, authorsRatio } = DEFORMATION_LOOKS[deform];
      return {
        name: SEARCH_NAMES[search] + suffix,
        choice: { search, deform, variant: 'branch' },
        baseline: SEARCH_NAMES[search],
        authorsRatio: search === 'krrt-sharp' ? authorsRatio : undefined,
        panel: SEARCH_NAMES[search],
        colour,
      };
    }),
  );

export const EXPERIMENTS: readonly Experiment[] = [
  { name: 'variants', title: 'Variants', level: 'forest-medium-1', budgetMs: 3000, methods: variantMethods() },
  { name: 'deformations', title: 'Deformations', level: 'cave', budgetMs: 7000, methods: deformationMethods() },
];
