import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { havokFromBytes, type HavokLoader } from '../sim/physics/havok.js';

export const nodeHavok: HavokLoader = havokFromBytes(() =>
  readFile(createRequire(import.meta.url).resolve('@babylonjs/havok/lib/esm/HavokPhysics.wasm')),
);
