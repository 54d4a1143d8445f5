// npm run kernels: compiles the AssemblyScript in kernels/ into modules that hold the code as text, so that no bundler
// has a file to find. Tests check that the modules are up to date.
import asc from 'assemblyscript/asc';
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

const KERNELS = [
  { source: 'kernels/distance-transform.ts', target: 'src/field/transform/simd-code.ts', name: 'SIMD_CODE' },
  { source: 'kernels/scan/index.ts', target: 'src/field/sensing/scan-code.ts', name: 'SCAN_CODE' },
];
const OPTIONS = ['--optimizeLevel', '3', '--runtime', 'stub', '--enable', 'simd', '--noAssert', '--use', 'abort='];

/** In base 64. */
export async function compileKernel(source = KERNELS[0].source) {
  let binary;
  const keep = (_, contents) => void (binary = contents);
  const { error, stderr } = await asc.main([source, '--outFile', 'kernel.wasm', ...OPTIONS], { writeFile: keep });
  if (error) throw new Error(`${source}: ${stderr}`);
  return Buffer.from(binary).toString('base64');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const { source, target, name } of KERNELS) {
    const header = `// Made from ${source} by \`npm run kernels\`.`;
    await writeFile(target, `${header}\nexport const ${name} =\n  '${await compileKernel(source)}';\n`);
  }
}
