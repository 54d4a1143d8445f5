import type { VehicleSample } from '../../sim/types.js';

/** The TUM RGB-D format that evo reads: `t x y z qx qy qz qw`, with single spaces and none trailing. */
export function* writeTum(samples: Iterable<VehicleSample>): Generator<string> {
  for (const { time, position, attitude } of samples) yield `${[time, ...position, ...attitude].join(' ')}\n`;
}
