import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';

// It runs a job's tasks at once, each as a copy of the script, as Slurm would later.
const SBATCH = `#!/bin/sh
tasks=1
while [ "\${1#--}" != "$1" ]; do
  echo "$1" >>options
  case $1 in --array=1-*) tasks=\${1#--array=1-} ;; esac
  shift
done
cp "$1" job && shift
for task in $(seq "$tasks"); do SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 sh job "$@"; done
echo "4$tasks;cluster"`;

const STD_TREES = `#!/bin/sh
(IFS='|' && echo "$*") >>calls
[ "$2" != misspelt ] || exit 2
while [ $# -gt 0 ] && [ "$1" != --out ]; do shift; done
[ "$3" = --dry-run ] || mkdir -p "$2"`;

let folder;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  writeFileSync(join(folder, 'sbatch'), SBATCH, { mode: 0o755 });
  writeFileSync(join(folder, 'std-trees'), STD_TREES, { mode: 0o755 });
});
afterEach(() => rmSync(folder, { recursive: true }));

const lines = (file) => readFileSync(join(folder, file), 'utf8').trim().split('\n');
const submit = (...words) =>
  spawnSync('sh', [resolve('examples/cluster/slurm.sh'), ...words], {
    cwd: folder,
    env: { PATH: `${folder}:${process.env.PATH}`, STD_TREES: './std-trees' },
    encoding: 'utf8',
  });

it('submits every shard with its arguments whole, and then their merge', () => {
  expect(submit('my 5%', '2', 'forest', '--set', 'wind={"gust": 1}').stdout).toBe('42 41\n');
  expect(lines('calls').slice(1)).toEqual([
    'stress|--workers|1|forest|--set|wind={"gust": 1}|--shard|1/2|--out|my 5%/shard-1',
    'stress|--workers|1|forest|--set|wind={"gust": 1}|--shard|2/2|--out|my 5%/shard-2',
    'report|my 5%/shard-1|my 5%/shard-2|--out|my 5%/merged',
  ]);
  expect(lines('options')).toEqual(
    expect.arrayContaining(['--output=my 5%%/logs/shard-%a.log', '--dependency=afterany:42']),
  );
});

it.each([[['out', '2']], [['out', '0', 'forest']], [['out', 'forest', '2']], [['out', '2', 'misspelt']]])(
  'submits nothing for %j',
  (words) => {
    expect(submit(...words).status).toBe(2);
    expect(existsSync(join(folder, 'options'))).toBe(false);
  },
);
