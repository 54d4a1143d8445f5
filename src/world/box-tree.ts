import { length3, type Box3, type Vec3 } from '../math/vec3.js';

const LEAF_SIZE = 4;
// Splitting in space can go as deep as there are items; below this depth they are split by count.
const DEEPEST_SPATIAL_SPLIT = 48;

/** A fixed bounding-volume hierarchy over finite boxes. Items are known by their place in the list it was built from. */
export class BoxTree {
  /** Six numbers an item, then six a node: min x, y, z and max x, y, z. */
  private readonly itemBoxes: Float64Array;
  private readonly nodeBoxes: number[] = [];
  /** A node holds `order[begin…end)`. Its first child follows it; `second` is 0 for a leaf. */
  private readonly begin: number[] = [];
  private readonly end: number[] = [];
  private readonly second: number[] = [];
  private readonly order: Int32Array;

  constructor(count: number, boxOf: (item: number) => Box3) {
    this.itemBoxes = new Float64Array(6 * count);
    this.order = new Int32Array(count);
    for (let item = 0; item < count; item++) {
      const { min, max } = boxOf(item);
      for (let axis = 0; axis < 3; axis++) {
        this.itemBoxes[6 * item + axis] = min[axis];
        this.itemBoxes[6 * item + 3 + axis] = max[axis];
      }
      this.order[item] = item;
    }
    this.build(0, count, 0);
  }

  /** Visits each item whose box touches this one, until a visit returns true. Returns whether one did. */
  forOverlapping(box: Box3, visit: (item: number) => boolean | void, node = 0): boolean {
    if (!touches(this.nodeBoxes, node, box)) return false;
    if (this.second[node] > 0)
      return this.forOverlapping(box, visit, node + 1) || this.forOverlapping(box, visit, this.second[node]);
    for (let i = this.begin[node]; i < this.end[node]; i++) {
      if (touches(this.itemBoxes, this.order[i], box) && visit(this.order[i]) === true) return true;
    }
    return false;
  }

  /** The least of `best` and every item's signed distance from a point. */
  least(point: Vec3, distanceTo: (item: number) => number, best: number, node = 0): number {
    const second = this.second[node];
    if (second === 0) {
      for (let i = this.begin[node]; i < this.end[node]; i++) best = Math.min(best, distanceTo(this.order[i]));
      return best;
    }
    const toFirst = this.lowerBound(node + 1, point);
    const toSecond = this.lowerBound(second, point);
    const firstIsNearer = toFirst <= toSecond;
    if (Math.min(toFirst, toSecond) < best)
      best = this.least(point, distanceTo, best, firstIsNearer ? node + 1 : second);
    if (Math.max(toFirst, toSecond) < best)
      best = this.least(point, distanceTo, best, firstIsNearer ? second : node + 1);
    return best;
  }

  /** From inside a node's box, an item may be any depth away. */
  private lowerBound(node: number, point: Vec3): number {
    const b = this.nodeBoxes;
    const at = 6 * node;
    const gap = length3(
      Math.max(b[at] - point[0], point[0] - b[at + 3], 0),
      Math.max(b[at + 1] - point[1], point[1] - b[at + 4], 0),
      Math.max(b[at + 2] - point[2], point[2] - b[at + 5], 0),
    );
    return gap > 0 ? gap : -Infinity;
  }

  private build(begin: number, end: number, depth: number): number {
    const node = this.second.push(0) - 1;
    this.begin.push(begin);
    this.end.push(end);
    this.nodeBoxes.push(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
    if (end - begin <= LEAF_SIZE) {
      for (let i = begin; i < end; i++) this.include(node, this.itemBoxes, this.order[i]);
      return node;
    }
    let middle = depth < DEEPEST_SPATIAL_SPLIT ? this.partition(begin, end) : begin;
    if (middle === begin || middle === end) middle = (begin + end) >> 1;
    this.include(node, this.nodeBoxes, this.build(begin, middle, depth + 1));
    this.second[node] = this.build(middle, end, depth + 1);
    this.include(node, this.nodeBoxes, this.second[node]);
    return node;
  }

  private include(node: number, boxes: ArrayLike<number>, index: number): void {
    const own = this.nodeBoxes;
    for (let axis = 0; axis < 3; axis++) {
      own[6 * node + axis] = Math.min(own[6 * node + axis], boxes[6 * index + axis]);
      own[6 * node + 3 + axis] = Math.max(own[6 * node + 3 + axis], boxes[6 * index + 3 + axis]);
    }
  }

  /** Splits the items halfway along the axis on which their centres spread most, and returns where. */
  private partition(begin: number, end: number): number {
    const { itemBoxes, order } = this;
    let widest = -1;
    let splitAxis = 0;
    let split = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = begin; i < end; i++) {
        const twiceCentre = itemBoxes[6 * order[i] + axis] + itemBoxes[6 * order[i] + 3 + axis];
        if (twiceCentre < low) low = twiceCentre;
        if (twiceCentre > high) high = twiceCentre;
      }
      if (high - low <= widest) continue;
      widest = high - low;
      splitAxis = axis;
      split = (low + high) / 2;
    }
    let middle = begin;
    for (let i = begin; i < end; i++) {
      const item = order[i];
      if (itemBoxes[6 * item + splitAxis] + itemBoxes[6 * item + 3 + splitAxis] >= split) continue;
      order[i] = order[middle];
      order[middle++] = item;
    }
    return middle;
  }
}

function touches(boxes: ArrayLike<number>, index: number, { min, max }: Box3): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (boxes[6 * index + axis] > max[axis] || boxes[6 * index + 3 + axis] < min[axis]) return false;
  }
  return true;
}
