import type { VehicleSample } from '../types.js';

const HEADER = 't,x,y,z,vx,vy,vz,ax,ay,az,qx,qy,qz,qw';

const cellsOf = ({ time, position, velocity, acceleration, attitude }: VehicleSample): string =>
  [time, ...position, ...velocity, ...acceleration, ...attitude].join(',');

/** A row for each sample, at full precision. The quaternion turns the body's frame into the world's. */
export const writeTraceCsv = (samples: readonly VehicleSample[]): string =>
  `${HEADER}\n${samples.map(cellsOf).join('\n')}\n`;

/** The same with a last column, `drone`, in the order of time. It comes in parts: the whole may be too long for a string. */
export function* writeSwarmCsv(traces: readonly (readonly VehicleSample[])[]): Generator<string> {
  yield `${HEADER},drone\n`;
  for (let row = 0; row < traces[0].length; row++) {
    yield traces.map((trace, drone) => `${cellsOf(trace[row])},${drone}\n`).join('');
  }
}
