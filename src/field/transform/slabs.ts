import type { Vec3 } from '../../math/vec3.js';
import type { SlabTransform } from '../backend.js';
import { TILE, type IndexBox } from '../lattice.js';

/** A trip to the GPU costs about as much as so many cells. */
const TRIP = 50_000;

/** A box of tiles that one transform covers, so that they share their padding, and those of them that are wanted. */
export interface Slab extends IndexBox {
  tiles: Vec3[];
}

/** How many values the widest pass computes for a grid of this size. The first pass leaves out the padding in z. */
export const cellsOf = ([x, y, z]: Vec3, reach: number): number => x * y * (z - 2 * reach + 1);

function slabRound(tiles: Vec3[]): Slab {
  const [min, max] = [Math.min, Math.max].map(
    (pick) => [0, 1, 2].map((axis) => tiles.reduce((end, at) => pick(end, at[axis]), tiles[0][axis])) as Vec3,
  );
  return { min, max, tiles };
}

/** Covers tiles with slabs, halving each that is too large or whose halves cost less. A tile that fits none is left out. */
export function cutIntoSlabs(tiles: Vec3[], reach: number, gpu: Pick<SlabTransform, 'fits'>): Slab[] {
  const sizeOf = ({ min, max }: IndexBox): Vec3 => max.map((x, i) => (x - min[i] + 1) * TILE + 2 * reach) as Vec3;
  const costOf = (slabs: Slab[]): number => slabs.reduce((sum, slab) => sum + TRIP + cellsOf(sizeOf(slab), reach), 0);
  const cut = (slab: Slab): Slab[] => {
    const { min, max, tiles } = slab;
    const size = sizeOf(slab);
    const fits = gpu.fits(size, reach);
    if (fits && costOf([slab]) <= 2 * TRIP + tiles.length * TILE * TILE * TILE) return [slab];
    if (tiles.length === 1) return fits ? [slab] : [];
    const axis = size.indexOf(Math.max(...size));
    const isLow = (at: Vec3): boolean => 2 * at[axis] < min[axis] + max[axis];
    const parts = [tiles.filter(isLow), tiles.filter((at) => !isLow(at))].flatMap((half) => cut(slabRound(half)));
    return fits && costOf([slab]) <= costOf(parts) ? [slab] : parts;
  };
  return tiles.length > 0 ? cut(slabRound(tiles)) : [];
}
