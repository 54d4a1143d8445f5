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
    // Without `locateFile` it looks for its own address, which a bundle that is no module does not have.
    HavokPhysics({ instantiateWasm, locateFile: (file: string) => file }).then(resolve, reject);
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

/** From the first of these addresses that has HavokPhysics.wasm. */
export const havokFromUrls = (urls: readonly string[]): HavokLoader =>
  havokFromBytes(async () => {
    const faults = [];
    for (const url of urls) {
      const response = await fetch(url).catch(() => undefined);
      const bytes = response?.ok ? await response.arrayBuffer() : undefined;
      // A development server answers any address with its page.
      if (bytes && new TextDecoder().decode(bytes.slice(0, 4)) === '\0asm') return bytes;
      faults.push(
        `${url} ${bytes ? 'is no WebAssembly' : response ? `answered ${response.status}` : 'did not answer'}`,
      );
    }
    throw new Error(
      `Havok could not be loaded: ${faults.join('; ') || 'this bundle has no address'}. ` +
        'Serve a copy of std-trees-sim/dist/lib/HavokPhysics.wasm, and pass its address as `havokUrl`.',
    );
  });
