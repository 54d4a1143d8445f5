import { Random } from '../../src/math/random.js';
import { toMillimetres } from '../../src/world/generate/shapes.js';
import type { LevelFile } from '../../src/world/level-file.js';
import type { Obstacle } from '../../src/world/obstacle.js';

const [LENGTH, WIDTH, HEIGHT] = [40, 3, 3];
const RADIUS = 0.25;
/** The movers go on this far past each end before they turn, so that none turns in front of the drone, m. */
const RUN_OUT = 12;
/** None begins this near the start, m. */
const CLEARING = 3;

/**
 * A 40 × 3 m corridor that holds, on average, `count` pillars as high as itself. Each keeps its own lane and its own
 * speed of 0.5 to 3 m/s, half of them each way, and heeds nobody. The start and the goal lie in their stream.
 */
export function corridor(seed: number, count = 50): LevelFile {
  const random = new Random(seed, 'corridor');
  const span = LENGTH + 2 * RUN_OUT;
  const movers = Array.from({ length: Math.round((count * span) / LENGTH) }, (_, index): Obstacle => {
    let x = 0;
    while (Math.abs(x) < CLEARING) x = toMillimetres(random.between(-RUN_OUT, LENGTH + RUN_OUT));
    const y = toMillimetres((WIDTH / 2 - RADIUS) * random.between(-1, 1));
    const speed = random.between(0.5, 3);
    const [first, second] = index % 2 ? [LENGTH + RUN_OUT, -RUN_OUT] : [-RUN_OUT, LENGTH + RUN_OUT];
    const way = Math.abs(first - x) + 0.01;
    const path = [
      [0, x],
      [way, first],
      [way + span, second],
      [2 * span + 0.02, x],
    ].map(([gone, at]) => ({ time: toMillimetres(gone / speed), offset: [toMillimetres(at - x), 0, 0] }));
    return {
      type: 'cylinder',
      base: [x, y, 0],
      radius: RADIUS,
      height: HEIGHT,
      motion: { path, loop: true },
    } as Obstacle;
  });
  const wall = (from: number): Obstacle => ({ type: 'box', min: [0, from, 0], max: [LENGTH, from + 0.2, HEIGHT] });
  return {
    version: 1,
    name: `corridor-${seed}`,
    bounds: { min: [-3, -WIDTH / 2, 0.5], max: [LENGTH + 3, WIDTH / 2, HEIGHT - 0.5] },
    start: { position: [0, 0, 1.5] },
    goals: [{ position: [LENGTH, 0, 1.5] }],
    obstacles: [{ type: 'ground', z: 0 }, wall(-WIDTH / 2 - 0.2), wall(WIDTH / 2), ...movers],
    timeout: 120,
  };
}
