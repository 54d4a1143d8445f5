import { Color3 } from '@babylonjs/core/Maths/math.color.js';

/** Evenly spaced colours, as `#rrggbb`. A scale of one is a plain colour. */
export type ColourScale = readonly string[];

/** Each runs one way in lightness, so it reads with any kind of colour vision, and none is a forest's green. */
export const SCALES = {
  /** The upper part of matplotlib's plasma. */
  speed: ['#7e03a8', '#b12a90', '#d6556d', '#f2844b', '#feba2c', '#f0f921'],
  cost: ['#f2fdff', '#8fe3ff', '#3fb0ff', '#3f6fff'],
  height: ['#5b3fd0', '#a86fe8', '#f0a8ee', '#fff0fa'],
  distance: ['#ffe9a8', '#7cc6d6', '#2f7fb8', '#14306b'],
} satisfies Record<string, ColourScale>;

/** `count` evenly spaced colours of a scale, as red, green and blue in turn. */
export function resampled(scale: ColourScale, count: number): number[] {
  const colours = scale.map((hex) => Color3.FromHexString(hex));
  return Array.from({ length: count }, (_, i) => {
    const at = (i / (count - 1)) * (colours.length - 1);
    return Color3.Lerp(colours[Math.floor(at)], colours[Math.ceil(at)], at % 1).asArray();
  }).flat();
}
