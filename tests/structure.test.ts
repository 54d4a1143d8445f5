import { ESLint } from 'eslint';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';

const entriesOf = (folder) => readdirSync(folder, { withFileTypes: true });
const foldersIn = (folder) => [
  folder,
  ...entriesOf(folder).flatMap((entry) => (entry.isDirectory() ? foldersIn(join(folder, entry.name)) : [])),
];

it('has no folder of source with more than 18 loose files', () => {
  expect(foldersIn('src').filter((folder) => entriesOf(folder).filter((entry) => entry.isFile()).length > 18)).toEqual(
    [],
  );
});

const eslint = new ESLint();
const refuses = async (file, from) => {
  const [{ messages }] = await eslint.lintText(`export * from '${from}';\n`, { filePath: `src/${file}` });
  return messages.some(({ ruleId }) => ruleId === 'no-restricted-imports');
};

it.each([
  ['field/new.ts', '../planner/types.js', true],
  ['planner/space/new.ts', '../../sim/world.js', true],
  ['planner/std-trees/new.ts', '../samplers/lanes.js', true],
  ['planner/solver/bundle/new.ts', '../../presets.js', true],
  ['planner/settings.ts', './guide/route.js', true],
  ['planner/samplers/new.ts', '../std-trees/tree.js', false],
])('lints an import in %s from %s: refused is %s', async (file, from, isRefused) => {
  expect(await refuses(file, from)).toBe(isRefused);
});

it("gives each of the planner's rooms a place in the order", async () => {
  const rooms = entriesOf('src/planner').filter(({ name }) => name !== 'plan.ts');
  for (const room of rooms) {
    const [file, from] = room.isDirectory() ? [`${room.name}/new.ts`, '../plan.js'] : [room.name, './plan.js'];
    expect([room.name, await refuses(`planner/${file}`, from)]).toEqual([room.name, true]);
  }
});
