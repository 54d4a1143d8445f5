import type { FieldBackend } from '../field/backend.js';
import { KnownMap } from '../field/known-map.js';
import { sub, type Box3 } from '../math/vec3.js';
import type { Action, Level } from '../world/level.js';
import { ObstacleIndex } from '../world/obstacle-index.js';
import type { Obstacle } from '../world/obstacle.js';

/** A level up to this volume has its whole field computed before a flight, m³. */
const SMALL_LEVEL = 16_000;

/** The volume that the field of these bounds takes up, m³: tiles stick out by about a metre and a half. */
export const fieldVolume = ({ min, max }: Box3): number =>
  sub(max, min).reduce((volume, side) => volume * (side + 1.6), 1);

export const isSmall = (bounds: Box3): boolean => fieldVolume(bounds) <= SMALL_LEVEL;

/** The true obstacles and the maps that know them. A simulation's agents share one. */
export class World {
  readonly obstacles: ObstacleIndex;
  /** Counts up at each change. */
  revision = 0;
  private readonly maps = new Map<string, KnownMap>();
  /** For each action, the flights that have passed it on since it last took effect. */
  private readonly passedOn = new WeakMap<Action, WeakSet<object>>();

  constructor(obstacles: readonly Obstacle[]) {
    this.obstacles = new ObstacleIndex(obstacles);
  }

  knownMap({ bounds, vehicle: { radius } }: Level, backend?: FieldBackend): KnownMap {
    const key = JSON.stringify([bounds.min, bounds.max, radius]);
    let map = this.maps.get(key);
    if (!map) this.maps.set(key, (map = new KnownMap({ obstacles: this.obstacles, bounds, radius, backend })));
    return map;
  }

  /** One action object given to each of several flights takes effect once. */
  change(action: Action & { type: 'add' | 'remove' }, flight: object): void {
    const flights = this.passedOn.get(action);
    if (flights && !flights.has(flight)) return void flights.add(flight);
    this.passedOn.set(action, new WeakSet([flight]));
    if (action.type === 'add') this.obstacles.add(action.obstacles);
    const changed = action.type === 'add' ? action.obstacles : this.obstacles.remove(action.id);
    if (changed.length === 0) return;
    this.revision++;
    for (const map of this.maps.values()) map.obstaclesChanged(changed);
  }
}
