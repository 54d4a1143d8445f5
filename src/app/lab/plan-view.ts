import { resampled } from '../../babylon/overlays/colour-scales.js';
import type { Line } from '../../babylon/overlays/lines.js';
import type { StrokeStyle } from '../../babylon/overlays/strokes.js';
import { lerp, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import { drawSection, type Slab, type View } from '../../charts/section.js';
import { element as markup } from '../../charts/svg.js';
import type { Obstacle } from '../../world/obstacle.js';
import { element } from '../dom.js';
import { areSame } from '../scene/layer.js';

const OBSTACLE_COLOUR = '#5d6f66';
/** Lines are drawn in this many colours of their scale, one path for each. */
const SHADES = 8;
const MARGIN = 6;

/** A box fitted to a canvas. One that is longer in y is turned, so that y runs to the right. */
function fitted(box: Box3, isTurned: boolean, width: number, height: number): View {
  const [centre, size] = [lerp(box.min, box.max, 0.5), sub(box.max, box.min)];
  const [across, down] = isTurned ? [1, 0] : [0, 1];
  const zoom = Math.min((width - 2 * MARGIN) / size[across], (height - 2 * MARGIN) / size[down]);
  const downZoom = isTurned ? zoom : -zoom;
  return {
    width,
    height,
    zoom,
    toPixel: (at) => [
      width / 2 + (at[across] - centre[across]) * zoom,
      height / 2 + (at[down] - centre[down]) * downZoom,
    ],
    toWorld: ([x, y]) => {
      const place = [centre[across] + (x - width / 2) / zoom, centre[down] + (y - height / 2) / downZoom];
      return [place[across], place[down]];
    },
  };
}

export interface Ground {
  box: Box3;
  isTurned: boolean;
  obstacles: readonly Obstacle[];
  /** The heights between which obstacles are shown. */
  slab: Slab;
}

/** A canvas that shows lines from above, over a cut through the obstacles. */
export class PlanView {
  readonly canvas: HTMLCanvasElement;
  private readonly pen: CanvasRenderingContext2D;
  private view: View | undefined;
  private backdropOf: unknown[] = [];

  constructor(label: string) {
    this.canvas = element('canvas', { className: 'plan-view', role: 'img', ariaLabel: label });
    this.pen = this.canvas.getContext('2d')!;
  }

  /** Begins a picture. */
  clear(ground: Ground | undefined): void {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.lineJoin = 'round';
    const view = ground && width > 2 * MARGIN ? fitted(ground.box, ground.isTurned, width, height) : undefined;
    this.view = view;
    if (areSame([ground, width, height], this.backdropOf)) return;
    this.backdropOf = [ground, width, height];
    const section = view && drawSection(ground!.obstacles, ground!.slab, view, OBSTACLE_COLOUR);
    const svg = markup('svg', { xmlns: 'http://www.w3.org/2000/svg', width, height }, section ?? '');
    canvas.style.backgroundImage = `url("data:image/svg+xml,${encodeURIComponent(svg)}")`;
  }

  stroke(lines: readonly Line[], { scale, pixels, opacity = 1, dash }: StrokeStyle): void {
    const { pen, view } = this;
    if (!view) return;
    const paths = Array.from({ length: SHADES }, () => new Path2D());
    for (const line of lines) {
      let path: Path2D | undefined;
      for (let at = 0; at < line.length; at += 4) {
        const [x, y] = view.toPixel([line[at], line[at + 1], 0]);
        const next = paths[Math.round(Math.min(1, line[at + 3]) * (SHADES - 1))];
        path?.lineTo(x, y);
        if (next !== path) (path = next).moveTo(x, y);
      }
    }
    const colours = resampled(scale, SHADES).map((share) => Math.round(255 * share));
    Object.assign(pen, { lineWidth: 0.65 * pixels, globalAlpha: opacity, lineCap: dash ? 'butt' : 'round' });
    pen.setLineDash(dash ? [4, 3] : []);
    paths.forEach((path, shade) => {
      pen.strokeStyle = `rgb(${colours.slice(3 * shade, 3 * shade + 3)})`;
      pen.stroke(path);
    });
  }

  dot(place: Vec3, colour: string, radius = 3.5): void {
    const { pen, view } = this;
    if (!view) return;
    Object.assign(pen, { fillStyle: colour, globalAlpha: 1 });
    pen.beginPath();
    pen.arc(...view.toPixel(place), radius, 0, 2 * Math.PI);
    pen.fill();
  }
}
