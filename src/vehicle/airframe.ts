import { cos, sin } from '../math/portable.js';
import { add, clamp, norm, type Vec3 } from '../math/vec3.js';
import type { VehicleLimits } from '../planner/types.js';
import { InputError } from '../world/input-error.js';
import type { Airframe, Limits, VehicleSettings, WindSettings } from '../world/level.js';
import { tiltedYaw, type Quaternion } from './quaternion.js';
import { GRAVITY } from './vehicle.js';

/** From RotorPy's parameter files. Units are in the level's schema. */
const PRESETS: Record<VehicleSettings['preset'], Airframe> = {
  hummingbird: {
    mass: 0.5,
    inertia: [3.65e-3, 3.68e-3, 7.03e-3],
    arm: 0.17,
    thrustCoefficient: 5.57e-6,
    momentCoefficient: 1.36e-7,
    motorTimeConstant: 0.005,
    maxRotorSpeed: 1500,
    frameDrag: [0.005, 0.005, 0.01],
    rotorDrag: [1.19e-4, 2.32e-4],
  },
  crazyflie: {
    mass: 0.03,
    inertia: [1.43e-5, 1.43e-5, 2.89e-5],
    arm: 0.043,
    thrustCoefficient: 2.3e-8,
    momentCoefficient: 7.8e-10,
    motorTimeConstant: 0.072,
    maxRotorSpeed: 2500,
    frameDrag: [0, 0, 0],
    rotorDrag: [1.025e-6, 7.553e-7],
  },
};

/** For each rotor: the signs of its x and y in the body's frame, and of the moment that it puts on the body. */
export const ROTORS = [
  { x: 1, y: 1, spin: 1 },
  { x: -1, y: 1, spin: -1 },
  { x: -1, y: -1, spin: 1 },
  { x: 1, y: -1, spin: -1 },
] as const;

/** A plan may use this share of full thrust; the rest is for steering. */
const USABLE_THRUST = 0.94;
/** A plan may fall at this share of gravity. Without thrust, the attitude that follows from a plan is undefined. */
const USABLE_FALL = 0.75;
/** The least that this is lowered to, and the rate of tilt that it keeps to, in roots of the angular acceleration. */
const LEAST_FALL = 0.45;
const USABLE_TILT_RATE = 0.5;
/** rad */
const DEFAULT_TILT = 1;
/** The body overshoots a tilt that it reaches at full rate by this much (rad), and by the second for each m/s² of drag. */
const [TILT_OVERSHOOT, DRAG_OVERSHOOT] = [0.03, 0.01];

/** All four rotors at full speed, as an acceleration, m/s². */
export const fullThrust = ({ thrustCoefficient, maxRotorSpeed, mass }: Airframe): number =>
  (4 * thrustCoefficient * maxRotorSpeed * maxRotorSpeed) / mass;

/** The speed at which four equal rotors give this acceleration (m/s²), rad/s. */
export const rotorSpeedFor = ({ mass, thrustCoefficient }: Airframe, thrust: number): number =>
  Math.sqrt((mass * thrust) / (4 * thrustCoefficient));

/** The preset with the level's own figures. A quadrotor that cannot hover is refused. */
export function resolveAirframe({ model, preset, airframe: figures }: VehicleSettings): Airframe {
  const given = Object.entries(figures ?? {}).filter(([, value]) => value !== undefined);
  const airframe: Airframe = { ...PRESETS[preset], ...Object.fromEntries(given) };
  const lift = fullThrust(airframe) / GRAVITY;
  const needed = 1.05 / USABLE_THRUST;
  if (model === 'quadrotor' && lift < needed) {
    throw new InputError(
      `vehicle.airframe: full thrust is ${lift.toFixed(2)} times its weight; to hover and steer it needs ${needed.toFixed(2)}`,
    );
  }
  return airframe;
}

/** The acceleration from drag, m/s². Both it and the velocity through the air are in the body's frame. */
export function dragOn({ mass, frameDrag, rotorDrag }: Airframe, airspeed: Vec3, rotorSpeedSum: number): Vec3 {
  const speed = norm(airspeed);
  return [
    (-(frameDrag[0] * speed + rotorDrag[0] * rotorSpeedSum) * airspeed[0]) / mass,
    (-(frameDrag[1] * speed + rotorDrag[0] * rotorSpeedSum) * airspeed[1]) / mass,
    (-(frameDrag[2] * speed + rotorDrag[1] * rotorSpeedSum) * airspeed[2]) / mass,
  ];
}

/** The thrust, as an acceleration, that goes with an acceleration of the vehicle. */
export const thrustFor = (acceleration: Vec3): Vec3 => add(acceleration, [0, 0, GRAVITY]);

/** Differential flatness: the body's z lies along the thrust. */
export const flatAttitude = (acceleration: Vec3, yaw: number): Quaternion => tiltedYaw(thrustFor(acceleration), yaw);

/** The angular acceleration that the rotors can give while hovering, in tilt and in yaw, rad/s². */
export function agility(airframe: Airframe): { tilt: number; yaw: number } {
  const { mass, arm, inertia, momentCoefficient, thrustCoefficient } = airframe;
  const shiftable = mass * Math.min(GRAVITY, fullThrust(airframe) - GRAVITY);
  return {
    tilt: (shiftable * arm * Math.SQRT1_2) / Math.max(inertia[0], inertia[1]),
    yaw: (shiftable * momentCoefficient) / thrustCoefficient / inertia[2],
  };
}

/** The level's limits, lowered to what this quadrotor can fly. */
export function flyableLimits(airframe: Airframe, limits: Limits, wind?: WindSettings): VehicleLimits {
  const { mass, frameDrag, rotorDrag } = airframe;
  const usable = USABLE_THRUST * fullThrust(airframe) - GRAVITY;
  const rotorSpeedSum = 4 * rotorSpeedFor(airframe, GRAVITY);
  const windSpeed = wind ? norm(wind.mean) + wind.gust : 0;
  const dragAt = (speed: number): number => norm(dragOn(airframe, [speed + windSpeed, 0, 0], rotorSpeedSum));
  let velocity = limits.velocity;
  while (dragAt(velocity) > usable / 2 && velocity > limits.velocity / 10) velocity *= 0.95;
  const { tilt: steepest = DEFAULT_TILT, thrust = Infinity } = limits;
  const spare = Math.min((thrust - 1) * GRAVITY, Math.max(usable - dragAt(velocity), usable / 4));
  // A jump in jerk is a jump in the rate of tilt and of thrust, which moments and motors need time to make.
  const tiltRate = Math.sqrt(agility(airframe).tilt);
  const mostJerk = Math.min(limits.jerk, usable / (3 * airframe.motorTimeConstant));
  const jerk = Math.min(mostJerk, (GRAVITY * tiltRate) / Math.sqrt(20));
  const overshoot = mostJerk > jerk ? TILT_OVERSHOOT + DRAG_OVERSHOOT * dragAt(velocity) : 0;
  const tilt = Math.max(0.9 * steepest, steepest - overshoot);
  // The thrust turns at the jerk over its size, so with much jerk it must not get small.
  const fall = clamp(GRAVITY - jerk / (USABLE_TILT_RATE * tiltRate), LEAST_FALL * GRAVITY, USABLE_FALL * GRAVITY);
  const idling = 4 * rotorSpeedFor(airframe, GRAVITY - fall);
  const linear = rotorDrag[1] * idling;
  const terminal = (2 * mass * fall) / (linear + Math.sqrt(linear * linear + 4 * frameDrag[2] * mass * fall));
  return {
    ...limits,
    velocity,
    acceleration: Math.min(limits.acceleration, fall, spare, GRAVITY * sin(tilt)),
    jerk,
    envelope: {
      acceleration: limits.acceleration,
      gravity: GRAVITY,
      thrust: GRAVITY + spare,
      fall,
      lean: sin(tilt) / cos(tilt),
      diveDrag: (frameDrag[2] * Math.min(velocity, terminal) + linear) / mass,
      ...(mostJerk > jerk && { jerk: mostJerk }),
    },
  };
}
