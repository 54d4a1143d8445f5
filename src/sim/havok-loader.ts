import { havokFromBytes, havokFromUrls, type HavokLoader } from './physics/havok.js';

/** Where Vite's development server keeps the packages that it has bundled. */
const VITE_CACHE = /\/\.vite\/deps\/[^/]*$/;

function bundledHavokUrl(): string | undefined {
  try {
    // Bundlers copy a file named in this exact form. The library's build puts it beside the modules.
    return new URL('../../node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm', import.meta.url).href;
  } catch {
    // A bundle that is no module has no address.
    return undefined;
  }
}

/** Before version 8, Vite's development server moves the library and leaves its files behind. This is where they are. */
export function unbundledFolder(): string | undefined {
  const url = bundledHavokUrl();
  return url && VITE_CACHE.test(url) ? url.replace(VITE_CACHE, '/std-trees-sim/dist/lib/') : undefined;
}

/** The file that came with us. */
export function shippedHavokUrl(): string | undefined {
  const folder = unbundledFolder();
  return folder ? `${folder}HavokPhysics.wasm` : bundledHavokUrl();
}

/** Havok from the first of these absolute addresses that has it, in a page, a worker or Node. */
export function havokLoader(urls: readonly string[]): HavokLoader {
  if (!urls[0]?.startsWith('file:') || typeof process === 'undefined') return havokFromUrls(urls);
  // Not an import, which a browser's bundler would try to follow.
  return havokFromBytes(() => process.getBuiltinModule('node:fs').readFileSync(new URL(urls[0])));
}
