import { expect, it } from 'vitest';
import { importMap } from '../../src/formats/import-map.js';
import { missionItem, missionPlan } from './disk-fixtures.js';

/** The lengths of a thousandth of a degree at 60° north on WGS 84, m. */
const [EAST, NORTH] = [55.8, 111.412];
const near = (place) => ({ position: place.map((x) => expect.closeTo(x, 1)) });

it('is a route east and north of home, and names what it leaves out', async () => {
  const survey = {
    type: 'ComplexItem',
    complexItemType: 'survey',
    TransectStyleComplexItem: { Items: [missionItem(16, [60.001, 10.001, 30], 0), missionItem(206)] },
  };
  const items = [
    missionItem(22, [0, 0, 20]),
    missionItem(16, [60, 10.001, 20]),
    survey,
    { type: 'ComplexItem', complexItemType: 'StructureScan' },
    missionItem(20),
  ];
  const { level, notes } = await importMap(missionPlan(items, { geoFence: { circles: [{}] } }), 'a.plan');
  expect(level.goals).toEqual([[0, 0, 20], [EAST, 0, 20], [EAST, NORTH, 30], [0, 0, 30]].map(near)); // prettier-ignore
  expect(level.limits.velocity).toBe(4);
  expect(notes.join()).toMatch(/command 206, in item 3.*"StructureScan", in item 4.*landing, in item 5.*geofence/);
});

it.each([
  [missionPlan([missionItem(2000)]), 'a.plan: the mission has no waypoint'],
  [missionPlan([missionItem(16, [1, 2, 3], 1)]), 'mission.items[0].frame: 1 is not a frame of latitude'],
  [missionPlan([missionItem(16, [91, 2, 3])]), 'must be at most 90'],
  [missionPlan([missionItem(16)]).subarray(0, 90), 'not valid JSON'],
])('case %#: is refused with its cause', async (bytes, message) => {
  await expect(importMap(bytes, 'a.plan')).rejects.toThrow(message);
});
