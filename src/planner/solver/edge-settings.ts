import { clamp } from '../../math/vec3.js';
import type { EdgeSetting } from '../objective/edge-model.js';
import { moversNear } from '../objective/movers.js';
import type { Forecast } from '../space/forecast.js';
import { createEdge, gapBetween, solveEdge, speedOf } from '../trajectory/edge.js';
import type { Patch } from '../trajectory/patch.js';

/** What each link of a patch holds fixed during one run of a solver. `spacing` is that of the obstacle samples, m. */
export function settingsOf(patch: Patch, forecast: Forecast, spacing: number): EdgeSetting[] {
  const { states, free, links, begins } = patch;
  const times = [begins ?? Infinity];
  return links.map(({ from, to, duration, gates = [] }) => {
    const length = Math.max(
      1.1 * gapBetween(states[from], states[to]),
      Math.max(speedOf(states[from]), speedOf(states[to])) * duration,
    );
    times[to] = times[from] + duration;
    return {
      samples: clamp(Math.ceil(length / spacing), 6, 400),
      speed: length / duration / 1.1,
      isPinned: !free[from],
      gates: [...gates],
      movers: forecast.isEmpty
        ? []
        : moversNear(forecast, solveEdge(createEdge(), states[from], states[to], duration), times[from]),
    };
  });
}
