import { clamp, distance, dot, lerp, normalize, sub, type Vec3 } from '../../math/vec3.js';

/** A polyline, addressed by the distance along it (m). */
export class Route {
  readonly points: Vec3[] = [];
  private readonly stations: number[] = [];

  constructor(points: readonly Vec3[]) {
    this.append(points);
  }

  get end(): Vec3 {
    return this.points[this.points.length - 1];
  }

  append(points: readonly Vec3[]): void {
    for (const point of points) {
      const last = this.points.at(-1);
      const gap = last ? distance(last, point) : 0;
      if (last && gap < 1e-6) continue;
      this.stations.push((this.stations.at(-1) ?? 0) + gap);
      this.points.push(point);
    }
  }

  get length(): number {
    return this.stations[this.stations.length - 1];
  }

  pointAt(station: number): Vec3 {
    const { points, stations } = this;
    if (station <= 0) return points[0];
    if (station >= this.length) return points[points.length - 1];
    const i = this.segmentAt(station);
    return lerp(points[i], points[i + 1], (station - stations[i]) / (stations[i + 1] - stations[i]));
  }

  /** The direction of the chord that reaches `span` metres to either side. */
  directionAt(station: number, span: number): Vec3 {
    return normalize(sub(this.pointAt(station + span), this.pointAt(station - span)));
  }

  /** Both ends and the corners between them. */
  between(from: number, to: number): Vec3[] {
    const corners = this.points.slice(this.segmentAt(from) + 1, this.segmentAt(to) + 1);
    return [this.pointAt(from), ...corners, this.pointAt(to)];
  }

  /** The station nearest to a point, among the segments that begin before `within`. */
  stationNear(point: Vec3, within: number): number {
    let best = 0;
    let least = Infinity;
    for (let i = 0; i + 1 < this.points.length && this.stations[i] <= within; i++) {
      const span = this.stations[i + 1] - this.stations[i];
      const along = dot(sub(point, this.points[i]), sub(this.points[i + 1], this.points[i])) / span;
      const station = this.stations[i] + clamp(along, 0, span);
      const gap = distance(point, this.pointAt(station));
      if (gap < least) [best, least] = [station, gap];
    }
    return best;
  }

  private segmentAt(station: number): number {
    let low = 0;
    let high = this.stations.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.stations[middle] <= station) low = middle;
      else high = middle;
    }
    return low;
  }
}
