import { PREDICTION_TIME } from '../../field/mover.js';
import type { Forecast } from '../space/forecast.js';
import type { MoverSegment } from '../space/mover-segment.js';
import { hullBox } from '../trajectory/bezier-bounds.js';
import type { Edge } from '../trajectory/edge.js';
import type { Term } from './objective.js';
import { MOVERS_HEEDED } from './tuning.js';

/** The cost of coming near a mover or another drone. It never makes an edge invalid: the committer sees that no contact is flown. */
export const moverCost = (forecast: Forecast): Term => ({
  perEdge: (edge, begins) => (forecast.isEmpty ? 0 : forecast.exposure([edge], begins)),
  addTo(model) {
    const tell = model.derives ? model.addAtTime : undefined;
    model.cost += forecast.exposureAmong(model.setting.movers, model.edge, model.begins, tell);
  },
});

/** Those that a solver has to heed for an edge, which it will move and shift in time. */
export function moversNear(forecast: Forecast, edge: Edge, begins: number): MoverSegment[] {
  const { slack, shift } = MOVERS_HEEDED;
  if (begins >= PREDICTION_TIME + shift) return [];
  return forecast.near(hullBox(edge), begins - shift, begins + edge[0] + shift, slack);
}
