import type { Quality } from '../../babylon/views/quality.js';
import { isSoftwareRenderer } from '../../field/transform/gpu-link.js';

interface Step {
  world: Quality;
  shadows: boolean;
  /** The most pixels drawn for one CSS pixel. */
  pixelRatio: number;
}

export const QUALITY_STEPS = {
  high: { world: 'high', shadows: true, pixelRatio: 2 },
  medium: { world: 'medium', shadows: true, pixelRatio: 1.25 },
  low: { world: 'low', shadows: false, pixelRatio: 1 },
  lowest: { world: 'low', shadows: false, pixelRatio: 0.6 },
} satisfies Record<string, Step>;
export type QualityName = keyof typeof QUALITY_STEPS;

const NAMES = Object.keys(QUALITY_STEPS) as QualityName[];
/** Under 25 frames a second: a screen that is held to 30 to save power is not slow. */
const SLOW_FRAME_MS = 40;
const WINDOW_MS = 1500;
const FEWEST_FRAMES = 5;

/** Lowers the quality while frames are slow. It never raises it, so the picture does not flicker between two. */
export class QualityGovernor {
  quality: QualityName;
  private frames: number[] = [];

  /** `renderer` is the name that WebGL gives. */
  constructor(renderer: string) {
    this.quality = isSoftwareRenderer(renderer) ? 'low' : 'high';
  }

  /** Takes the time between two frames in a row. The median decides, so one stall changes nothing. */
  addFrame(ms: number): void {
    const { frames } = this;
    frames.push(ms);
    if (frames.length < FEWEST_FRAMES || frames.reduce((sum, frame) => sum + frame) < WINDOW_MS) return;
    const median = frames.sort((a, b) => a - b)[frames.length >> 1];
    if (median > SLOW_FRAME_MS) this.quality = NAMES[NAMES.indexOf(this.quality) + 1] ?? this.quality;
    this.frames = [];
  }
}
