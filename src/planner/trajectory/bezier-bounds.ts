// Exact checks of an edge by its Bézier control points: the curve lies in their hull, and halving tightens it.
import { length3, type Box3 } from '../../math/vec3.js';
import type { VehicleLimits } from '../types.js';
import { createEdge, derivativeAt, type Edge } from './edge.js';
import { jerkAt, loadOf } from './envelope.js';

const MAX_DEPTH = 7;
const BLOCK = 18;
/** Lets through a curve that begins or ends exactly on a limit. */
const LIMIT_TOLERANCE = 1 + 1e-6;
/** m */
const BOUNDS_TOLERANCE = 1e-8;
/** A block of control points for each depth of halving. */
const scratchPoints = new Float64Array(BLOCK * (MAX_DEPTH + 2));

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const choose = (n: number, k: number): number => factorial(n) / factorial(k) / factorial(n - k);
/** Entry 6·order + i turns coefficient order + i into a forward difference of that derivative's control points. */
const DIFFERENCE_FACTORS = Float64Array.from({ length: 24 }, (_, entry) => {
  const order = Math.floor(entry / 6);
  const i = entry % 6;
  return order + i > 5 ? 0 : factorial(order + i) / factorial(i) / choose(5 - order, i);
});

/** Fills the first block with the control points of a derivative, and returns its degree. */
function loadControlPoints(edge: Edge, order: number): number {
  const degree = 5 - order;
  for (let i = 0, power = 1; i <= degree; i++, power *= edge[0]) {
    const factor = DIFFERENCE_FACTORS[6 * order + i] * power;
    scratchPoints[3 * i] = edge[1 + order + i] * factor;
    scratchPoints[3 * i + 1] = edge[7 + order + i] * factor;
    scratchPoints[3 * i + 2] = edge[13 + order + i] * factor;
  }
  for (let low = 1; low <= degree; low++) {
    for (let i = 3 * degree + 2; i >= 3 * low; i--) scratchPoints[i] += scratchPoints[i - 3];
  }
  return degree;
}

/** De Casteljau: the first half goes to the next block, and the second half stays. */
function halve(at: number, degree: number): void {
  for (let round = 0; round <= degree; round++) {
    for (let axis = 0; axis < 3; axis++) scratchPoints[at + BLOCK + 3 * round + axis] = scratchPoints[at + axis];
    for (let i = at; i < at + 3 * (degree - round); i++)
      scratchPoints[i] = (scratchPoints[i] + scratchPoints[i + 3]) / 2;
  }
}

/** A box, then the square of a ball's radius: the convex region that the points must stay in. */
const scratchRegion = new Float64Array(7);

/** A ball or a box is in `scratchRegion`. For limits it holds the most load in the ball's place. */
type Region = 'ball' | 'box' | VehicleLimits;

function isOutside(at: number, region: Region): boolean {
  const x = scratchPoints[at];
  const y = scratchPoints[at + 1];
  const z = scratchPoints[at + 2];
  if (region === 'ball') return !(x * x + y * y + z * z <= scratchRegion[6]);
  if (region !== 'box') return !(loadOf(region, x, y, z) <= scratchRegion[6]);
  return !(
    x >= scratchRegion[0] &&
    y >= scratchRegion[1] &&
    z >= scratchRegion[2] &&
    x <= scratchRegion[3] &&
    y <= scratchRegion[4] &&
    z <= scratchRegion[5]
  );
}

function staysInside(at: number, degree: number, region: Region, firstDepth: number): boolean {
  if (isOutside(at + 3 * degree, region)) return false;
  for (let depth = firstDepth; ; depth++) {
    if (isOutside(at, region)) return false;
    let inner = 1;
    while (inner < degree && !isOutside(at + 3 * inner, region)) inner++;
    if (inner === degree) return true;
    if (depth === MAX_DEPTH) return false;
    halve(at, degree);
    if (!staysInside(at + BLOCK, degree, region, depth + 1)) return false;
  }
}

function normStaysUnder(edge: Edge, order: number, limit: number): boolean {
  scratchRegion[6] = limit * limit * LIMIT_TOLERANCE;
  return staysInside(0, loadControlPoints(edge, order), 'ball', 0);
}

function climbStaysUnder(edge: Edge, limit: number): boolean {
  if (limit === Infinity) return true;
  scratchRegion.fill(-Infinity, 0, 2).fill(Infinity, 3, 5);
  scratchRegion[5] = limit * LIMIT_TOLERANCE;
  scratchRegion[2] = -scratchRegion[5];
  return staysInside(0, loadControlPoints(edge, 1), 'box', 0);
}

function accelerationFits(edge: Edge, limits: VehicleLimits): boolean {
  if (!limits.envelope)
    return normStaysUnder(edge, 2, Math.max(limits.acceleration, 2 * length3(edge[3], edge[9], edge[15])));
  scratchRegion[6] = Math.max(1, 2 * loadOf(limits, edge[3], edge[9], edge[15])) * LIMIT_TOLERANCE;
  return staysInside(0, loadControlPoints(edge, 2), limits, 0);
}

/** A level's own limit on jerk is checked exactly, and a quadrotor's body rate at so many points. */
const RATE_SAMPLES = 20;
const scratchDerivative = new Float64Array(3);

function jerkFits(edge: Edge, limits: VehicleLimits): boolean {
  if (normStaysUnder(edge, 3, limits.jerk)) return true;
  if (!limits.envelope?.jerk || !normStaysUnder(edge, 3, limits.envelope.jerk)) return false;
  for (let sample = 0, y = scratchDerivative; sample <= RATE_SAMPLES; sample++) {
    const t = (edge[0] * sample) / RATE_SAMPLES;
    const most = jerkAt(limits, derivativeAt(edge, 2, t, y)[0], y[1], y[2]);
    if (length3(derivativeAt(edge, 3, t, y)[0], y[1], y[2]) > most) return false;
  }
  return true;
}

/** Its height is the vertical velocity plus the drag's share of the height, so its climb is what a dive asks for. */
const scratchDive = createEdge();

function diveFits(edge: Edge, { envelope }: VehicleLimits): boolean {
  if (!envelope) return true;
  scratchDive[0] = edge[0];
  for (let i = 1; i < 6; i++)
    scratchDive[13 + i] = envelope.diveDrag * edge[13 + i] + (i < 5 ? (i + 1) * edge[14 + i] : 0);
  scratchRegion.fill(-Infinity, 0, 2).fill(Infinity, 3, 6);
  scratchRegion[2] = Math.min(-envelope.fall, scratchDive[14]) * LIMIT_TOLERANCE;
  return staysInside(0, loadControlPoints(scratchDive, 1), 'box', 0);
}

/** An edge that begins over a speed or acceleration limit may keep that value, but not pass it. */
export function withinLimits(edge: Edge, limits: VehicleLimits): boolean {
  return (
    normStaysUnder(edge, 1, Math.max(limits.velocity, length3(edge[2], edge[8], edge[14]))) &&
    climbStaysUnder(edge, Math.max(limits.verticalVelocity ?? Infinity, Math.abs(edge[14]))) &&
    jerkFits(edge, limits) &&
    accelerationFits(edge, limits) &&
    diveFits(edge, limits)
  );
}

export function withinBox(edge: Edge, box: Box3): boolean {
  for (let axis = 0; axis < 3; axis++) {
    scratchRegion[axis] = box.min[axis] - BOUNDS_TOLERANCE;
    scratchRegion[3 + axis] = box.max[axis] + BOUNDS_TOLERANCE;
  }
  return staysInside(0, loadControlPoints(edge, 0), 'box', 0);
}

/** An upper bound on the norm of a derivative along the edge. */
export function normBound(edge: Edge, order: number): number {
  const degree = loadControlPoints(edge, order);
  let most = 0;
  for (let i = 0; i <= 3 * degree; i += 3) {
    most = Math.max(
      most,
      scratchPoints[i] * scratchPoints[i] +
        scratchPoints[i + 1] * scratchPoints[i + 1] +
        scratchPoints[i + 2] * scratchPoints[i + 2],
    );
  }
  return Math.sqrt(most);
}

/** A box that holds the edge. */
export function hullBox(edge: Edge): Box3 {
  loadControlPoints(edge, 0);
  const box: Box3 = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (let i = 0; i < BLOCK; i++) {
    box.min[i % 3] = Math.min(box.min[i % 3], scratchPoints[i]);
    box.max[i % 3] = Math.max(box.max[i % 3], scratchPoints[i]);
  }
  return box;
}

/** False only if the edge stays further than `reach` (m) from each of the boxes. */
export function mayTouch(edge: Edge, boxes: readonly Box3[], reach: number): boolean {
  loadControlPoints(edge, 0);
  for (let axis = 0; axis < 3; axis++) {
    scratchRegion[axis] = Infinity;
    scratchRegion[3 + axis] = -Infinity;
    for (let i = axis; i < BLOCK; i += 3) {
      scratchRegion[axis] = Math.min(scratchRegion[axis], scratchPoints[i] - reach);
      scratchRegion[3 + axis] = Math.max(scratchRegion[3 + axis], scratchPoints[i] + reach);
    }
  }
  for (const { min, max } of boxes) {
    const before = max[0] < scratchRegion[0] || max[1] < scratchRegion[1] || max[2] < scratchRegion[2];
    if (!before && min[0] <= scratchRegion[3] && min[1] <= scratchRegion[4] && min[2] <= scratchRegion[5]) return true;
  }
  return false;
}
