// Lints, type-checks and tests python/ in an environment under out/: from PyPI, or with --conda from conda-forge.
// Other arguments go to pytest.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PACKAGE = join(ROOT, 'python');
const isConda = process.argv.includes('--conda');
const ENVIRONMENT = join(ROOT, 'out', isConda ? 'python-conda' : 'python-venv');
/** A build of its own, since `npm test` may be replacing dist/ at the same time. */
const SIMULATOR = join(ROOT, 'out', 'python-simulator');
const isWindows = process.platform === 'win32';
const python = join(ENVIRONMENT, !isWindows ? 'bin/python' : isConda ? 'python.exe' : 'Scripts/python.exe');
const SCRIPTS = ['../examples', '../bench'];
const CONDA_PACKAGES = 'python=3.11 pip hatchling editables gymnasium numpy mypy pytest ruff'.split(' ');

function run(cwd, program, ...args) {
  console.log(`> ${[program, ...args].join(' ')}`);
  const env = { ...process.env, STD_TREES_SIM: SIMULATOR };
  const { status, error } = spawnSync(program, args, { cwd, env, stdio: 'inherit' });
  const advice = isConda ? 'Install micromamba' : 'Set PYTHON to a Python 3.10 or later';
  if (error) console.error(`Cannot run ${program}: ${error.message}. ${advice}.`);
  if (status !== 0) process.exit(status ?? 1);
}

// The environment keeps a copy of the requirements that it was made for.
const wanted = `${readFileSync(join(PACKAGE, 'pyproject.toml'))}${CONDA_PACKAGES}`;
const installed = join(ENVIRONMENT, 'made-for.txt');
if (!existsSync(installed) || readFileSync(installed, 'utf8') !== wanted) {
  const install = ['-m', 'pip', 'install', '--quiet', '--editable', '.[test]'];
  if (isConda) {
    run(
      ROOT,
      'micromamba',
      'create',
      '--yes',
      '--quiet',
      '--no-pyc',
      '--prefix',
      ENVIRONMENT,
      '--override-channels',
      '--channel',
      'conda-forge',
      ...CONDA_PACKAGES,
    );
    install.push('--no-index', '--no-build-isolation', '--root-user-action=ignore');
  } else run(ROOT, process.env.PYTHON ?? (isWindows ? 'python' : 'python3'), '-m', 'venv', '--clear', ENVIRONMENT);
  run(PACKAGE, python, ...install);
  writeFileSync(installed, wanted);
}

run(ROOT, process.execPath, 'tools/build/main.js', 'cli', '--out', join(SIMULATOR, 'dist'));
for (const name of ['package.json', 'levels']) cpSync(join(ROOT, name), join(SIMULATOR, name), { recursive: true });
run(PACKAGE, python, '-m', 'ruff', 'check', '--config', 'pyproject.toml', '.', ...SCRIPTS);
run(PACKAGE, python, '-m', 'ruff', 'format', '--check', '--config', 'pyproject.toml', '.', ...SCRIPTS);
run(PACKAGE, python, '-m', 'mypy', 'std_trees', ...SCRIPTS);
run(PACKAGE, python, '-m', 'pytest', ...process.argv.slice(2).filter((word) => word !== '--conda'));
