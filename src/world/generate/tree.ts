import type { Random } from '../../math/random.js';
import { lerp, type Vec3 } from '../../math/vec3.js';
import type { Obstacle, Species } from '../obstacle.js';
import { capsule, offset, sphere } from './shapes.js';

/** The most shapes in a tree, apart from its low branches. */
export const MOST_TREE_SHAPES = 11;

const TURN = 2 * Math.PI;
/** Successive shoots turn by this angle, rad. */
const GOLDEN_ANGLE = 2.39996;
/** A usual lidar resolves a branch of this radius in time to stop, m. */
const THINNEST_BRANCH = 0.025;
/** Low branches grow between these heights above the tree's foot, m. */
const BRANCH_ZONE = [1, 3.6];

type Range = readonly [number, number];

/** A trunk: a bent line from its foot to its tip. */
interface Stem {
  joints: Vec3[];
  /** At the foot, m. */
  radius: number;
  /** Of the whole tree, m. */
  height: number;
}

/** How a species grows at size 1. Lengths are in metres; slopes are rise over run. */
interface Habit {
  height: Range;
  radius: Range;
  /** The most that the trunk leans, as run over rise. */
  lean: number;
  /** For each piece of the trunk: where it ends as a share of the height, and its share of the foot's radius. */
  pieces: Range[];
  branchLength: Range;
  branchSlope: Range;
  crown(stem: Stem, random: Random): Obstacle[];
}

/** The point of a stem this far above its foot. Past the tip it goes straight up. */
function stemAt({ joints }: Stem, up: number): Vec3 {
  const z = joints[0][2] + up;
  const above = joints.findIndex((joint) => joint[2] > z);
  if (above < 1) return [joints.at(-1)![0], joints.at(-1)![1], z];
  return lerp(joints[above - 1], joints[above], (z - joints[above - 1][2]) / (joints[above][2] - joints[above - 1][2]));
}

/** Evenly spread headings from a random first one, a little uneven. */
function headings(count: number, random: Random): number[] {
  const first = random.between(0, TURN);
  return Array.from({ length: count }, (_, i) => first + ((i + random.between(-0.15, 0.15)) * TURN) / count);
}

/** Level pads of needles at the top of a bare trunk. */
function pineCrown(stem: Stem, random: Random): Obstacle[] {
  const h = stem.height;
  const first = random.between(0, TURN);
  return [0.68, 0.71, 0.75, 0.79, 0.83, 0.87, 0.92].map((share, i) => {
    const root = stemAt(stem, h * (share + random.between(-0.01, 0.01)));
    const heading = first + i * GOLDEN_ANGLE;
    const reach = h * (0.13 - 0.016 * i) * random.between(0.85, 1.15);
    const [inner, outer] = [offset(root, heading, -0.45 * reach, 0), offset(root, heading, reach, -0.008 * h)];
    return capsule('crown', inner, outer, h * random.between(0.043, 0.055));
  });
}

/** A cone: two skirts of boughs that lean in on the trunk, and a spire. */
function spruceCrown(stem: Stem, random: Random): Obstacle[] {
  const h = stem.height;
  const skirt = (count: number, hem: number, top: number, out: number, radius: number): Obstacle[] =>
    headings(count, random).map((heading) => {
      const low = offset(stemAt(stem, h * (hem + random.between(-0.015, 0.015))), heading, out * h, 0);
      return capsule('crown', low, stemAt(stem, top * h), radius * h);
    });
  const spire = capsule('crown', stemAt(stem, 0.8 * h), stemAt(stem, 0.93 * h), 0.018 * h);
  return [...skirt(5, 0.38, 0.66, 0.095, 0.05), ...skirt(3, 0.63, 0.87, 0.05, 0.032), spire];
}

/** The trunk forks into limbs, each carrying a mass of leaves. */
function oakCrown(stem: Stem, random: Random): Obstacle[] {
  const h = stem.height;
  const fork = stem.joints.at(-1)!;
  const limbs = headings(3, random).flatMap((heading) => {
    const end = offset(fork, heading, h * random.between(0.13, 0.19), h * random.between(0.2, 0.3));
    return [
      capsule('branch', fork, end, Math.max(THINNEST_BRANCH, stem.radius * random.between(0.45, 0.6))),
      sphere('crown', end, h * random.between(0.13, 0.165)),
    ];
  });
  const tops = headings(2, random).map((heading) =>
    sphere('crown', offset(fork, heading, 0.07 * h, h * random.between(0.37, 0.45)), h * random.between(0.12, 0.15)),
  );
  return [...limbs, ...tops];
}

/** A tall, loose oval of small masses of leaves. */
function birchCrown(stem: Stem, random: Random): Obstacle[] {
  const h = stem.height;
  const first = random.between(0, TURN);
  return [0.55, 0.58, 0.63, 0.68, 0.74, 0.8, 0.9].map((share, i) => {
    const radius = h * random.between(0.075, 0.1);
    const out = h * Math.min(0.065, 0.32 * (0.93 - share));
    return sphere('crown', offset(stemAt(stem, share * h), first + i * GOLDEN_ANGLE, out, 0), radius);
  });
}

// prettier-ignore
const HABITS: Record<Species, Habit> = {
  pine: {
    height: [11, 16], radius: [0.13, 0.24], lean: 0.07, pieces: [[0.22, 1], [0.52, 0.86], [0.93, 0.66]],
    branchLength: [0.7, 1.6], branchSlope: [-0.1, 0.3], crown: pineCrown,
  },
  spruce: {
    height: [12, 17], radius: [0.14, 0.26], lean: 0.025, pieces: [[0.16, 1], [0.8, 0.85]],
    branchLength: [0.9, 1.8], branchSlope: [-0.3, 0], crown: spruceCrown,
  },
  oak: {
    height: [9, 13], radius: [0.24, 0.4], lean: 0.1, pieces: [[0.04, 1], [0.22, 0.86], [0.42, 0.76]],
    branchLength: [1.3, 2.4], branchSlope: [0.2, 0.8], crown: oakCrown,
  },
  birch: {
    height: [9, 13], radius: [0.08, 0.15], lean: 0.14, pieces: [[0.2, 1], [0.45, 0.86], [0.93, 0.66]],
    branchLength: [0.8, 1.6], branchSlope: [0.6, 1.4], crown: birchCrown,
  },
};

function growStem(foot: Vec3, habit: Habit, size: number, random: Random): Stem {
  const age = random.next();
  const byAge = ([young, old]: Range): number => size * (young + (old - young) * age) * random.between(0.93, 1.07);
  const height = byAge(habit.height);
  const joints = [foot];
  let heading = random.between(0, TURN);
  let lean = habit.lean * random.next();
  for (const [share] of habit.pieces) {
    const rise = foot[2] + share * height - joints.at(-1)![2];
    joints.push(offset(joints.at(-1)!, heading, lean * rise, rise));
    // A leaning tree wanders, and straightens towards the light.
    heading += random.between(-1, 1);
    lean *= random.between(0.4, 1);
  }
  return { joints, radius: byAge(habit.radius), height };
}

function growBranches(stem: Stem, habit: Habit, size: number, mean: number, random: Random): Obstacle[] {
  const count = Math.max(0, Math.floor(mean + random.next() + Math.min(mean, 1) * random.between(-1, 1)));
  const highest = Math.min(BRANCH_ZONE[1], 0.9 * (stem.joints.at(-1)![2] - stem.joints[0][2]));
  const first = random.between(0, TURN);
  return Array.from({ length: count }, (_, i) => {
    const root = stemAt(stem, BRANCH_ZONE[0] + ((highest - BRANCH_ZONE[0]) * (i + random.next())) / count);
    const slope = random.between(...habit.branchSlope);
    const out = (random.between(...habit.branchLength) * Math.sqrt(size)) / Math.sqrt(1 + slope * slope);
    const radius = Math.max(THINNEST_BRANCH, stem.radius * random.between(0.16, 0.26));
    return capsule('branch', root, offset(root, first + i * GOLDEN_ANGLE, out, out * slope), radius);
  });
}

export interface Tree {
  /** The trunk, from the foot up, then the crown. */
  body: Obstacle[];
  /** Those at flight height. The tree stands without any of them. */
  branches: Obstacle[];
}

/** One tree, standing at `foot`, with about `branches` low branches. */
export function growTree(foot: Vec3, species: Species, size: number, branches: number, random: Random): Tree {
  const habit = HABITS[species];
  const stem = growStem(foot, habit, size, random);
  const trunk = habit.pieces.map(([, share], i) =>
    capsule('trunk', stem.joints[i], stem.joints[i + 1], Math.max(THINNEST_BRANCH, stem.radius * share)),
  );
  return {
    body: [...trunk, ...habit.crown(stem, random)],
    branches: growBranches(stem, habit, size, branches, random),
  };
}
