// npm run kernels: compiles the AssemblyScript in kernels/ into a module that holds the code as text, so that no
// bundler has a file to find. A test checks that the module is up to date.
import asc from 'assemblyscript/asc';
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

const SOURCE = 'kernels/distance-transform.ts';
const TARGET = 'src/field/transform/simd-code.ts';

/** In base 64. */
export async function compileKernel() {
  const options = { optimizeLevel: 3, runtime: 'stub', enable: ['simd'], noAssert: true };
  const { binary, error, stderr } = await asc.compileString(await readFile(SOURCE, 'utf8'), options);
  if (error) throw new Error(`${SOURCE}: ${stderr}`);
  return Buffer.from(binary).toString('base64');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const header = `// Made from ${SOURCE} by \`npm run kernels\`.`;
  await writeFile(TARGET, `${header}\nexport const SIMD_CODE =\n  '${await compileKernel()}';\n`);
}
