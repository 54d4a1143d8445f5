import type { VehicleSample } from '../types.js';

const HEADER = 't,x,y,z,vx,vy,vz,ax,ay,az,qx,qy,qz,qw';

const cellsOf = ({ time, position, velocity, acceleration, attitude }: VehicleSample): string =>
  [time, ...position, ...velocity, ...acceleration, ...attitude].join(',');

/** A row for each sample, at full precision. The quaternion turns the body's frame into the world's. */
export function* traceCsvLines(samples: Iterable<VehicleSample>): Generator<string> {
  yield `${HEADER}\n`;
  for (const sample of samples) yield `${cellsOf(sample)}\n`;
}

/** The same with a last column, `drone`, in the order of time. It comes in parts: the whole may be too long for a string. */
export function* writeSwarmCsv([first, ...others]: readonly Iterable<VehicleSample>[]): Generator<string> {
  yield `${HEADER},drone\n`;
  const rest = others.map((trace) => trace[Symbol.iterator]());
  for (const sample of first) {
    yield [sample, ...rest.map((trace) => trace.next().value)]
      .map((own, drone) => `${cellsOf(own)},${drone}\n`)
      .join('');
  }
}
