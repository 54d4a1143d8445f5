// The keys of a level that expand into obstacles or drones.
import * as z from 'zod';
import { LEVEL_LIMITS as MOST } from '../level-limits.js';
import { SWARM_PATTERNS } from '../swarm.js';
import { between, coordinate, optional, seed, upTo } from './schema-parts.js';

const share = z.number().min(0).max(1e6).optional();
export const forest = z.strictObject({
  density: between(0, 2).default(0.1).describe('Trunks per m².'),
  seed,
  species: optional(
    z.strictObject({ pine: share, spruce: share, oak: share, birch: share }),
    "Each species' share. Absent: a mixed wood.",
  ),
  size: optional(between(0.3, 3), 'Scales every tree: 0.5 is a young stand, 1.5 old growth. Absent: 1.'),
  branches: optional(between(0, 12), 'The mean number of branches at flight height on a tree. Absent: 2.'),
  clustering: optional(between(0, 1), 'The share of trees that stand in groves. Absent: 0.'),
  rows: optional(
    z.strictObject({
      spacing: between(1, 50).describe('Between rows, m.'),
      angle: optional(between(-6.2832, 6.2832), 'From the x axis, rad. Absent: 0.'),
    }),
    'Plant the trees in rows.',
  ),
  undergrowth: optional(between(0, 2), 'Shrubs per m². Absent: 0.'),
  logs: optional(between(0, 0.5), 'Fallen logs per m². Absent: 0.'),
  clearing: optional(between(0, 50), "Room round the start and goals, beyond the vehicle's radius, m. Absent: 1.5."),
  margin: optional(between(0, 200), 'How far the forest goes on past the bounds, m. Absent: 0.'),
});

const hill = z.strictObject({
  center: z.tuple([coordinate, coordinate]),
  radius: between(0.5, 1000).describe('At its foot, m.'),
  height: between(0.1, 1000).describe('At most its radius, m.'),
});
export const terrain = z.strictObject({
  hills: optional(z.array(hill).max(1000), 'Domes on the ground; they may overlap.'),
  mounds: optional(between(0, 0.1), 'Low random mounds per m². Absent: 0.'),
  seed,
});

export const cave = z.strictObject({
  width: optional(between(1, 20), "The passages' mean width, m. Absent: 3."),
  branching: optional(between(0, 5), 'Side passages per 10 m of the main one. Absent: 1.'),
  seed,
});

export const building = z.strictObject({
  storeys: optional(z.int().min(1).max(300), 'Absent: one for every 3 m of height.'),
  room: optional(between(1, 100), "The rooms' mean width, at the least, m. Absent: 5."),
  door: optional(between(0.4, 20), "The doors' width, m. Absent: 1.2, or what the vehicle needs."),
  stairs: optional(z.int().min(1).max(20), 'Stair openings in each floor. Absent: 1.'),
  loops: optional(between(0, 1), 'The share of walls with a door that no room needs. Absent: 0.15.'),
  seed,
});

export const maze = z.strictObject({
  width: optional(between(0.5, 100), "The corridors' width, at the least, m. Absent: 2.5, or what the vehicle needs."),
  loops: optional(between(0, 1), 'The share of walls taken out to make more ways than one. Absent: 0.05.'),
  seed,
});

export const city = z.strictObject({
  block: optional(between(4, 500), "The blocks' mean width, at the least, m. Absent: 20."),
  street: optional(between(0.5, 100), "The streets' width, m. Absent: 6, or what the vehicle needs."),
  height: optional(between(1, MOST.height), 'Of the tallest buildings, m. Absent: 30.'),
  vacancy: optional(between(0, 1), 'The share of lots that are not built on. Absent: 0.1.'),
  seed,
});

const count = z.int().min(0).max(MOST.movers);
export const traffic = z.strictObject({
  walkers: optional(count, 'People who stroll at 0.8 to 1.8 m/s. Absent: 0.'),
  birds: optional(count, 'Birds that fly at 2 to 5 m/s. Absent: 0.'),
  balls: optional(count, 'Balls that are thrown to and fro. Absent: 0.'),
  seed,
});

export const swarm = z.strictObject({
  pattern: z
    .enum(SWARM_PATTERNS)
    .default('circle')
    .describe('Across a circle, two lines head-on, two lines at right angles, or between random places.'),
  count: z.int().min(1).max(MOST.drones).default(10).describe('How many drones.'),
  radius: optional(upTo(MOST.side), 'From the middle of the bounds to the outermost starts, m. Absent: what fits.'),
  spacing: optional(upTo(1000), "Within a line, and between random places, m. Absent: ten of the vehicle's radii."),
  z: optional(coordinate, 'Of every start and goal, m. Absent: 1.5 m up, or the middle of low bounds.'),
  legs: optional(z.int().min(1).max(100), 'How many goals each drone has. Absent: 1.'),
  seed,
});
