// npm run kernels: compiles the AssemblyScript in kernels/ into modules that hold the code as text, so that no bundler
// has a file to find. Tests check that the modules are up to date.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const KERNELS = [
  { source: 'kernels/distance-transform.ts', target: 'src/field/transform/simd-code.ts', name: 'SIMD_CODE' },
  { source: 'kernels/scan/index.ts', target: 'src/field/sensing/scan-code.ts', name: 'SCAN_CODE' },
];
const OPTIONS = ['--optimizeLevel', '3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='];

/** In base 64. The compiler gets a process of its own, since it changes `Array.prototype.sort` and other built-ins. */
export async function compileKernel(source = KERNELS[0].source) {
  const folder = await mkdtemp(join(tmpdir(), 'kernel-'));
  const [compiler, file] = ['node_modules/assemblyscript/bin/asc.js', join(folder, 'kernel.wasm')];
  try {
    await promisify(execFile)(process.execPath, [compiler, source, '--outFile', file, ...OPTIONS]);
    return await readFile(file, 'base64');
  } finally {
    await rm(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { source, target, name } of KERNELS) {
    const header = `// Made from ${source} by \`npm run kernels\`.`;
    await writeFile(target, `${header}\nexport const ${name} =\n  '${await compileKernel(source)}';\n`);
  }
}
