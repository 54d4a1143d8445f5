import { havokFromBytes, havokFromUrl, type HavokLoader } from './physics/havok.js';

/** Havok from the address given, or from the file that came with us, in a page, a worker or Node. */
export function havokLoader(address?: string): HavokLoader {
  // Bundlers copy a file named in this exact form. The library's build puts it beside the modules.
  const shipped = new URL('../../node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm', import.meta.url);
  const url = address === undefined ? shipped : new URL(address, import.meta.url);
  if (url.protocol !== 'file:' || typeof process === 'undefined') return havokFromUrl(url);
  // Not an import, which a browser's bundler would try to follow.
  return havokFromBytes(() => process.getBuiltinModule('node:fs').readFileSync(url));
}
