/** Tells an Emscripten module where the page's bundler put its WebAssembly. In Node it finds the file itself. */
export const wasmAt = (url: URL): { locateFile?: () => string } =>
  url.protocol === 'file:' ? {} : { locateFile: () => url.href };
