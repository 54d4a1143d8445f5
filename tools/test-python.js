// Lints, type-checks and tests python/ in a virtual environment under out/. Arguments go to pytest.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PACKAGE = join(ROOT, 'python');
const VENV = join(ROOT, 'out', 'python-venv');
const isWindows = process.platform === 'win32';
const python = join(VENV, isWindows ? 'Scripts/python.exe' : 'bin/python');
const SCRIPTS = ['../examples', '../bench'];

function run(cwd, program, ...args) {
  console.log(`> ${[program, ...args].join(' ')}`);
  const { status, error } = spawnSync(program, args, { cwd, stdio: 'inherit' });
  if (error) console.error(`Cannot run ${program}: ${error.message}. Set PYTHON to a Python 3.10 or later.`);
  if (status !== 0) process.exit(status ?? 1);
}

// The environment keeps a copy of the requirements that it was made for.
const [wanted, installed] = [PACKAGE, VENV].map((folder) => join(folder, 'pyproject.toml'));
if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
  run(ROOT, process.env.PYTHON ?? (isWindows ? 'python' : 'python3'), '-m', 'venv', '--clear', VENV);
  run(PACKAGE, python, '-m', 'pip', 'install', '--quiet', '--editable', '.[test]');
  copyFileSync(wanted, installed);
}

run(ROOT, process.execPath, 'tools/build/main.js', 'cli');
run(PACKAGE, python, '-m', 'ruff', 'check', '--config', 'pyproject.toml', '.', ...SCRIPTS);
run(PACKAGE, python, '-m', 'ruff', 'format', '--check', '--config', 'pyproject.toml', '.', ...SCRIPTS);
run(PACKAGE, python, '-m', 'mypy', 'std_trees', ...SCRIPTS);
run(PACKAGE, python, '-m', 'pytest', ...process.argv.slice(2));
