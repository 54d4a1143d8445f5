/** The exports of a WebAssembly module that is held as text in base 64, and has no imports. */
export function instantiate<Exports>(base64: string): Exports {
  const code = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new WebAssembly.Instance(new WebAssembly.Module(code)).exports as Exports;
}
