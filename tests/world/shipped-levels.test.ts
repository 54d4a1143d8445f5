import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadLevel, shippedLevels } from '../../src/cli/level-options.js';
import { expandLevel } from '../../src/world/expand.js';
import { levelJsonSchema } from '../../src/world/input/json-schema.js';
import { ObstacleIndex } from '../../src/world/obstacle-index.js';
import { droneLevels } from '../../src/world/swarm.js';

const ladder = [...shippedLevels()].filter(([, file]) => file.includes('ladder')).map(([name]) => name);

it('loads every shipped level by the name that it gives itself', () => {
  for (const name of shippedLevels().keys()) expect(loadLevel(name).name).toBe(name);
  expect(loadLevel('01-open-woodland').name).toBe('open-woodland');
  expect(() => loadLevel('thiket')).toThrow('did you mean "thicket"?');
  expect(() => loadLevel('absent.json')).toThrow('absent.json: cannot read it: no such file');
});

it('has a ladder of described levels with criteria, whose start and goals are free', () => {
  expect(ladder.length).toBeGreaterThanOrEqual(12);
  for (const name of ladder) {
    const level = loadLevel(name);
    expect(level.description, name).toBeTruthy();
    expect(Object.keys(level.expect).slice(0, 3), name).toEqual(['outcome', 'maxTime', 'minClearance']);
    const expanded = expandLevel(level, 1);
    const obstacles = new ObstacleIndex(expanded.obstacles);
    for (const { position } of droneLevels(expanded).flatMap(({ start, goals }) => [start, ...goals]))
      expect(obstacles.distance(position), name).toBeGreaterThan(1);
  }
});

it('ships a current JSON Schema (npm run schema writes it)', () => {
  const shipped = JSON.parse(readFileSync('levels/level.schema.json', 'utf8'));
  expect(shipped).toEqual(levelJsonSchema());
  expect(shipped.required).toEqual(['version', 'bounds']);
  expect(shipped.anyOf.map(({ required }) => required)).toEqual([['start', 'goals'], ['drones'], ['swarm']]);
});
