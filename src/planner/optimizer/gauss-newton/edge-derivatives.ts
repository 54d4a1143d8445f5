import { doubles } from '../../../math/doubles.js';
import { WORK, type Meter } from '../../meter.js';
import { createEdge } from '../../trajectory/edge.js';
import { hermiteWeights } from '../../trajectory/hermite.js';

/** An edge's variables: position, velocity and acceleration at each end, then the relative change of its duration. */
export const TIME = 18;
export const EDGE_VARIABLES = 19;

/** Sums the gradient and the Gauss–Newton Hessian of an edge's cost, from terms that each belong to one instant. */
export class EdgeDerivatives {
  readonly gradient = doubles(EDGE_VARIABLES);
  /** The lower triangle, by rows of `EDGE_VARIABLES`. */
  readonly hessian = doubles(EDGE_VARIABLES * EDGE_VARIABLES);
  protected readonly edge = createEdge();
  /** The six boundary vectors, with positions taken from the first. */
  protected readonly boundary = doubles(18);
  private readonly weights = new Float64Array(6);
  /** One term in some derivative y of the position: ∂/∂y, ∂²/∂y² (xx, yy, zz, xy, xz, yz), and what T adds to ∂y/∂T. */
  protected readonly force = new Float64Array(3);
  protected readonly curvature = new Float64Array(6);
  protected readonly stretch = new Float64Array(3);
  protected readonly direction = new Float64Array(3);

  constructor(private readonly meter: Meter) {}

  /** A penalty on the `order`-th derivative, with this slope and curvature along `direction`. */
  protected addTermAlong(order: number, share: number, slope: number, along: number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.force[axis] = slope * this.direction[axis];
      this.stretch[axis] = 0;
    }
    this.setCurvature(along, 0);
    this.addTerm(order, share);
  }

  protected setCurvature(along: number, across: number): void {
    const { curvature, direction: u } = this;
    const extra = along - across;
    curvature[0] = extra * u[0] * u[0] + across;
    curvature[1] = extra * u[1] * u[1] + across;
    curvature[2] = extra * u[2] * u[2] + across;
    curvature[3] = extra * u[0] * u[1];
    curvature[4] = extra * u[0] * u[2];
    curvature[5] = extra * u[1] * u[2];
  }

  /** The chain rule from the `order`-th derivative at one instant to the edge's variables. */
  protected addTerm(order: number, share: number): void {
    const { weights, boundary, gradient, hessian, force, curvature, stretch } = this;
    this.meter.add(WORK.curvatureTerm);
    hermiteWeights(order, share, this.edge[0], weights);
    let tx = stretch[0];
    let ty = stretch[1];
    let tz = stretch[2];
    for (let b = 1; b < 6; b++) {
      const rate = ((b % 3) - order) * weights[b];
      tx += rate * boundary[3 * b];
      ty += rate * boundary[3 * b + 1];
      tz += rate * boundary[3 * b + 2];
    }
    const xx = curvature[0];
    const yy = curvature[1];
    const zz = curvature[2];
    const xy = curvature[3];
    const xz = curvature[4];
    const yz = curvature[5];
    const cx = xx * tx + xy * ty + xz * tz;
    const cy = xy * tx + yy * ty + yz * tz;
    const cz = xz * tx + yz * ty + zz * tz;
    const timeRow = TIME * EDGE_VARIABLES;
    gradient[TIME] += force[0] * tx + force[1] * ty + force[2] * tz;
    hessian[timeRow + TIME] += cx * tx + cy * ty + cz * tz;
    for (let b = 0; b < 6; b++) {
      const weight = weights[b];
      if (weight === 0) continue;
      gradient[3 * b] += weight * force[0];
      gradient[3 * b + 1] += weight * force[1];
      gradient[3 * b + 2] += weight * force[2];
      hessian[timeRow + 3 * b] += weight * cx;
      hessian[timeRow + 3 * b + 1] += weight * cy;
      hessian[timeRow + 3 * b + 2] += weight * cz;
      for (let other = 0, at = 3 * b * EDGE_VARIABLES; other <= b; other++, at += 3) {
        const both = weight * weights[other];
        hessian[at] += both * xx;
        hessian[at + 1] += both * xy;
        hessian[at + 2] += both * xz;
        hessian[at + EDGE_VARIABLES] += both * xy;
        hessian[at + EDGE_VARIABLES + 1] += both * yy;
        hessian[at + EDGE_VARIABLES + 2] += both * yz;
        hessian[at + 2 * EDGE_VARIABLES] += both * xz;
        hessian[at + 2 * EDGE_VARIABLES + 1] += both * yz;
        hessian[at + 2 * EDGE_VARIABLES + 2] += both * zz;
      }
    }
  }
}
