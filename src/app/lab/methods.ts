import { EXPERIMENTS } from '../../experiments/experiments.js';
import type { PlannerChoice } from '../../world/level.js';

const [variants, deformations] = EXPERIMENTS.map(({ methods }) => methods);
const published = ({ name, choice }: { name: string; choice: PlannerChoice }): [string, PlannerChoice] => [
  choice.variant && choice.variant !== 'branch' ? `kRRT#-ST ${name}` : name,
  { ...choice, preset: 'paper' },
];

/** The planners that the lab offers, by the paper's names: S is spatial deformation, and ST spatio-temporal. */
export const METHODS: Record<string, PlannerChoice> = Object.fromEntries([
  ['STD-Trees fast', { preset: 'fast' }],
  ...deformations.map(published),
  ...variants.filter(({ choice }) => choice.deform !== 'none' && choice.variant !== 'branch').map(published),
]);

/** One for each place in the lab, with its colour from Okabe and Ito's palette. */
export const PLACES = [
  { method: 'kRRT#', colour: '#c4ccd2' },
  { method: 'kRRT#-S', colour: '#56b4e9' },
  { method: 'kRRT#-ST', colour: '#e69f00' },
  { method: 'STD-Trees fast', colour: '#2fd3a0' },
];
