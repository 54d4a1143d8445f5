import HavokPhysics, { type HavokPhysicsWithBindings } from '@babylonjs/havok';

export type HavokInstance = HavokPhysicsWithBindings;

/** Gives a fresh instance at each call: Havok repeats itself bit for bit only from a fresh one. */
export type HavokLoader = () => Promise<HavokInstance>;

function instantiate(module: WebAssembly.Module): Promise<HavokInstance> {
  return new Promise((resolve, reject) => {
    const instantiateWasm = (
      imports: WebAssembly.Imports,
      receive: (instance: WebAssembly.Instance) => void,
    ): WebAssembly.Exports => {
      WebAssembly.instantiate(module, imports).then(receive).catch(reject);
      return {};
    };
    HavokPhysics({ instantiateWasm }).then(resolve, reject);
  });
}

/** From the bytes of HavokPhysics.wasm. They are read and compiled once, when first needed; a failure is tried again. */
export function havokFromBytes(read: () => BufferSource | Promise<BufferSource>): HavokLoader {
  let compiled: Promise<WebAssembly.Module> | undefined;
  const compile = async (): Promise<WebAssembly.Module> => WebAssembly.compile(await read());
  return async () => {
    try {
      return await instantiate(await (compiled ??= compile()));
    } catch (error) {
      compiled = undefined;
      throw error;
    }
  };
}

/** From the address of HavokPhysics.wasm. */
export const havokFromUrl = (url: string | URL): HavokLoader =>
  havokFromBytes(async () => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`Havok could not be loaded: ${url} answered ${response.status}`);
    return response.arrayBuffer();
  });
