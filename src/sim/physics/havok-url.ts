// Apart from the loader, so that a page can tell its worker where Havok is without holding Havok's code.

/** Where Vite's development server keeps the packages that it has bundled. */
const VITE_CACHE = /\/\.vite\/deps\/[^/]*$/;

function bundledHavokUrl(): string | undefined {
  try {
    // Bundlers copy a file named in this exact form. The library's build puts it beside the modules.
    return new URL('../../../node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm', import.meta.url).href;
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
