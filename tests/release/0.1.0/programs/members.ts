import assert from 'node:assert/strict';

/** The compiler checks that the type has these members, and the run that the value has. */
export function has<T extends object>(value: T, ...members: (keyof T)[]): void {
  for (const member of members) assert(member in value, `${String(member)} is gone`);
}

export const HOP = {
  version: 1,
  bounds: { min: [-3, -4, 0], max: [3, 4, 3] },
  start: { position: [0, -3, 1.5] },
  goals: [{ position: [0, 3, 1.5] }],
  obstacles: [{ type: 'cylinder', base: [2, 0, -1], radius: 0.5, height: 5, id: 'post' }],
};
