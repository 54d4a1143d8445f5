// SDFormat's geometry as obstacles. A level's boxes and cylinders are upright, so a turned one becomes its surface.
import { cos, sin } from '../../math/portable.js';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  length3,
  lerp,
  norm,
  normalize,
  sub,
  type Box3,
  type Vec3,
} from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import type { Shape } from '../../world/obstacle.js';
import { quoted } from '../../world/text.js';
import { placeFar, type Placement } from '../../world/mesh/placement.js';
import { toMicrometres } from '../imported-map.js';
import { numbersOf, type Xml } from '../xml.js';

/** A shape that is this nearly upright, as with a yaw of 1.57, is taken as upright and grown to cover itself, m. */
const NEARLY_UPRIGHT = 0.01;
/** A leaning cylinder is a prism round it, whose edges stand out by 0.9% of its radius. */
const PRISM_SIDES = 24;
const SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]]; // prettier-ignore

export interface Solid {
  shapes: Shape[];
  /** Where the shapes are only its surface: whether a place is inside. */
  encloses?: (place: Vec3) => boolean;
  /** A plane's, as large as it is drawn. */
  corners?: Vec3[];
  /** Of a plane that is not the ground: its shapes, made large enough for a region. */
  within?: (region: Box3) => Shape[];
}

/** A collision in the world. `scale` is its model's, along the shape's own axes. */
export interface Placed {
  pose: Placement;
  scale: number[];
  name: string;
}

const rounded = (point: Vec3): Vec3 => point.map(toMicrometres) as Vec3;
const at = (pose: Placement, ...local: Vec3): Vec3 => rounded(placeFar(pose, local));
const fan = ([a, ...rest]: Vec3[]): Shape[] => rest.slice(1).map((c, i) => ({ type: 'triangle', a, b: rest[i], c }));

function inFrameOf(pose: Placement, place: Vec3): number[] {
  const offset = sub(place, pose.origin);
  return [0, 1, 2].map((axis) => Math.abs(dot(offset, pose.axes[axis])));
}

function prism(pose: Placement, outline: number[][], halfLength: number): Shape[] {
  const [bottom, top] = [-halfLength, halfLength].map((z) => outline.map(([x, y]) => at(pose, x, y, z)));
  const sides = outline.map((_, i) => [bottom.at(i - 1)!, bottom[i], top[i], top.at(i - 1)!]);
  return [bottom, top, ...sides].flatMap(fan);
}

function sizesOf(shape: Xml, tag: string, defaults: number[], { name }: Placed): number[] {
  const sizes = numbersOf(shape, tag, defaults, name);
  if (sizes.some((size) => size < 0)) throw new InputError(`${quoted(name)}: <${tag}> is negative`);
  return sizes;
}

/** The radius and half the length of a cylinder or a capsule. */
function roundSizes(shape: Xml, placed: Placed, defaultRadius: number): [number, number] {
  const [x, y, z] = placed.scale;
  const [[radius], [length]] = [
    sizesOf(shape, 'radius', [defaultRadius], placed),
    sizesOf(shape, 'length', [1], placed),
  ];
  return [radius * Math.max(x, y), (length * z) / 2];
}

function box(shape: Xml, placed: Placed): Solid {
  const { pose, scale } = placed;
  const half = sizesOf(shape, 'size', [1, 1, 1], placed).map((size, axis) => (size * scale[axis]) / 2);
  const outline = SQUARE.map(([x, y]) => [x * half[0], y * half[1]]);
  const corners = outline.flatMap(([x, y]) => [-half[2], half[2]].map((z) => at(pose, x, y, z)));
  const { min, max } = boxAround(corners);
  const isOutermost = (corner: Vec3): boolean =>
    corner.every((x, axis) => Math.min(x - min[axis], max[axis] - x) <= NEARLY_UPRIGHT);
  // A thin wall on a diagonal has outermost corners too, but its edges follow no axis.
  const isSquare = [0, 1, 2].every((axis) => Math.max(...pose.axes[axis].map(Math.abs)) > 0.999);
  if (isSquare && corners.every(isOutermost)) return { shapes: [{ type: 'box', min, max }] };
  const encloses = (place: Vec3): boolean => inFrameOf(pose, place).every((x, axis) => x < half[axis]);
  return { shapes: prism(pose, outline, half[2]), encloses };
}

function cylinder(shape: Xml, placed: Placed): Solid {
  const { pose } = placed;
  const [radius, half] = roundSizes(shape, placed, 1);
  if (radius * half === 0) return { shapes: [] };
  const lean = length3(pose.axes[2][0], pose.axes[2][1], 0);
  if (lean * Math.max(radius, half) <= NEARLY_UPRIGHT / 2) {
    const [wider, taller] = [radius + lean * half, half + lean * radius];
    const base = rounded(sub(pose.origin, [0, 0, taller]));
    return { shapes: [{ type: 'cylinder', base, radius: toMicrometres(wider), height: toMicrometres(2 * taller) }] };
  }
  const step = (2 * Math.PI) / PRISM_SIDES;
  const reach = radius / cos(step / 2);
  const outline = Array.from({ length: PRISM_SIDES }, (_, i) => [reach * cos(i * step), reach * sin(i * step)]);
  const encloses = (place: Vec3): boolean => {
    const [x, y, z] = inFrameOf(pose, place);
    return z < half && length3(x, y, 0) < reach;
  };
  return { shapes: prism(pose, outline, half), encloses };
}

function sphere(shape: Xml, placed: Placed): Solid {
  const radius = sizesOf(shape, 'radius', [1], placed)[0] * Math.max(...placed.scale);
  return { shapes: radius > 0 ? [{ type: 'sphere', center: at(placed.pose, 0, 0, 0), radius }] : [] };
}

function capsule(shape: Xml, placed: Placed): Solid {
  const [radius, half] = roundSizes(shape, placed, 0.5);
  const [from, to] = [-half, half].map((z) => at(placed.pose, 0, 0, z));
  return { shapes: radius > 0 ? [{ type: 'capsule', from, to, radius }] : [] };
}

/** It is endless, and solid behind: its size only says how much is drawn. One that faces up is the ground. */
function plane(shape: Xml, placed: Placed): Solid {
  const { pose, scale, name } = placed;
  const normal = normalize(numbersOf(shape, 'normal', [0, 0, 1], name) as Vec3);
  if (norm(normal) === 0) throw new InputError(`${quoted(name)}: <normal> has no direction`);
  const [width, depth] = sizesOf(shape, 'size', [1, 1], placed).map((size, axis) => (size * scale[axis]) / 2);
  // The x and y axes, turned the shortest way that takes z to the normal.
  const pivot = cross([0, 0, 1], normal);
  const turned = (v: Vec3): Vec3 =>
    normal[2] < -0.999999 ? v : addScaled(add(v, cross(pivot, v)), cross(pivot, cross(pivot, v)), 1 / (1 + normal[2]));
  const corners = SQUARE.map(([x, y]) => at(pose, ...turned([x * width, y * depth, 0])));
  const facing = placeFar({ ...pose, origin: [0, 0, 0] }, normal);
  if (facing[2] > 1 - 1e-8) return { shapes: [{ type: 'ground', z: toMicrometres(pose.origin[2]) }], corners };
  const heightOf = (place: Vec3): number => dot(sub(place, pose.origin), facing);
  const within = ({ min, max }: Box3): Shape[] => {
    const [middle, reach] = [lerp(min, max, 0.5), distance(min, max) / 2];
    const foot = { ...pose, origin: addScaled(middle, facing, -heightOf(middle)) };
    return fan(SQUARE.map(([x, y]) => at(foot, ...turned([x * reach, y * reach, 0]))));
  };
  return { shapes: [], corners, within, encloses: (place) => heightOf(place) < 0 };
}

/** By the tag within <geometry>. */
export const SOLIDS = new Map<string, (shape: Xml, placed: Placed) => Solid>(
  Object.entries({ box, cylinder, sphere, capsule, plane, empty: () => ({ shapes: [] }) }),
);
