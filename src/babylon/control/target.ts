import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import type { Node } from '@babylonjs/core/node.js';
import { add, addScaled, distance, norm, scale, sub, type Vec3 } from '../../math/vec3.js';
import { LEVEL_LIMITS } from '../../world/level-limits.js';
import { refreshWorldMatrix } from '../host/node-watch.js';
import type { SceneFrame } from '../host/scene-frame.js';

/** A velocity is taken over at least this long, which evens out ragged frames, s. */
const SPAN = 0.11;
/** A target that is this far from where its last two places lead has jumped, m. */
const JUMP = 2;

export const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.getWorldMatrix === 'function';

/** A node of the host's that a drone follows or looks at. */
export class Target {
  private places: { time: number; position: Vec3 }[] = [];
  private velocity: Vec3 = [0, 0, 0];
  private told: string | undefined;

  /** `offset` is along the scene's axes. */
  constructor(
    readonly node: Node,
    private readonly frame: SceneFrame,
    public offset: Vector3,
  ) {}

  /** Where it will be `lead` seconds after `time`, and its velocity. Absent if that has been said already. */
  news(time: number, lead: number): { position: Vec3; velocity: Vec3 } | undefined {
    refreshWorldMatrix(this.node);
    const position = this.frame.toLevel(this.node.getWorldMatrix().getTranslation());
    if (!position.every((x) => Math.abs(x) <= LEVEL_LIMITS.coordinate / 2)) return undefined;
    let earlier = this.places.filter((place) => place.time < time);
    const last = earlier.at(-1);
    if (
      last &&
      earlier.length > 1 &&
      distance(position, addScaled(last.position, this.velocity, time - last.time)) > JUMP
    )
      earlier = [];
    const base = earlier.findLast((place) => time - place.time >= SPAN) ?? earlier.at(0);
    const velocity = base && scale(sub(position, base.position), 1 / (time - base.time));
    this.velocity = velocity && norm(velocity) <= LEVEL_LIMITS.speed ? velocity : [0, 0, 0];
    this.places = [...(base ? earlier.slice(earlier.indexOf(base)) : []), { time, position }];
    const ahead = addScaled(add(position, this.frame.directionToLevel(this.offset)), this.velocity, lead);
    const told = String([ahead, this.velocity]);
    if (told === this.told && norm(this.velocity) === 0) return undefined;
    this.told = told;
    return { position: ahead, velocity: this.velocity };
  }
}
