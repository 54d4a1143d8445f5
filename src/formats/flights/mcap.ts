// A flight as an indexed MCAP file of JSON messages in Foxglove's schemas.
import * as schemas from '@foxglove/schemas/jsonschema.js';
import { McapWriter, TempBuffer } from '@mcap/core';
import type { FlightEvent, VehicleSample } from '../../sim/types.js';
import type { Level } from '../../world/level.js';
import type { Obstacle } from '../../world/obstacle.js';
import { pose, primitivesOf, vector } from './foxglove-scene.js';

const WORLD = 'world';
const BODY = 'base_link';
/** The whole path is one message, of about this many poses at the most. */
const PATH_POSES = 5000;
/** And the scene is messages of this many obstacles at the most. */
const OBSTACLES_PER_MESSAGE = 5000;
const DELETE_MATCHING_ID = 0;

/** Neither Foxglove's poses nor its odometry hold an acceleration. */
const STATE_SCHEMA = {
  title: 'std_trees.State',
  type: 'object',
  properties: {
    timestamp: schemas.Timestamp,
    position: schemas.Vector3,
    velocity: schemas.Vector3,
    acceleration: schemas.Vector3,
  },
};

const encode = (json: object): Uint8Array => new TextEncoder().encode(JSON.stringify(json));

function stamp(time: number): { sec: number; nsec: number } {
  const nanoseconds = Math.round(time * 1e9);
  return { sec: Math.floor(nanoseconds / 1e9), nsec: nanoseconds % 1e9 };
}

type Publish = (time: number, message: object) => Promise<void>;

async function openTopic(writer: McapWriter, topic: string, schema: { title: string }): Promise<Publish> {
  const schemaId = await writer.registerSchema({ name: schema.title, encoding: 'jsonschema', data: encode(schema) });
  const channelId = await writer.registerChannel({ topic, schemaId, messageEncoding: 'json', metadata: new Map() });
  let sequence = 0;
  return (time, message) => {
    const logTime = BigInt(Math.round(time * 1e9));
    return writer.addMessage({ channelId, sequence: sequence++, logTime, publishTime: logTime, data: encode(message) });
  };
}

/** Publishes obstacles as scene entities. Those that the flight removes get entities of their own, to delete by id. */
function sceneWriter(
  publish: Publish,
  level: Level,
  events: readonly FlightEvent[],
): (event: FlightEvent) => Promise<void> {
  const removable = new Set(events.flatMap(({ action }) => (action?.type === 'remove' ? action.id : [])));
  const entitiesOf = new Map<string | undefined, string[]>();
  let count = 0;
  return async ({ time, action }) => {
    const timestamp = stamp(time);
    if (action?.type === 'remove') {
      const deletions = (entitiesOf.get(action.id) ?? []).map((id) => ({ timestamp, type: DELETE_MATCHING_ID, id }));
      await publish(time, { deletions, entities: [] });
    }
    if (action?.type !== 'add') return;
    const groups = new Map<string | undefined, Obstacle[]>();
    for (const obstacle of action.obstacles) {
      const key = obstacle.id !== undefined && removable.has(obstacle.id) ? obstacle.id : undefined;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(obstacle);
    }
    for (const [key, group] of groups) {
      for (let at = 0; at < group.length; at += OBSTACLES_PER_MESSAGE) {
        const id = `obstacles-${count++}`;
        entitiesOf.set(key, [...(entitiesOf.get(key) ?? []), id]);
        const primitives = primitivesOf(group.slice(at, at + OBSTACLES_PER_MESSAGE), level.bounds);
        const entity = { timestamp, frame_id: WORLD, id, lifetime: stamp(0), frame_locked: false, metadata: [] };
        await publish(time, { deletions: [], entities: [{ ...entity, ...primitives }] });
      }
    }
  };
}

/** `level` is expanded, and `events` are in order of time. */
export async function writeMcap(
  level: Level,
  samples: readonly VehicleSample[],
  events: readonly FlightEvent[],
): Promise<Uint8Array> {
  const buffer = new TempBuffer();
  const writer = new McapWriter({ writable: buffer });
  await writer.start({ profile: '', library: 'std-trees-sim' });
  const publishPose = await openTopic(writer, '/pose', schemas.PoseInFrame);
  const publishTransform = await openTopic(writer, '/tf', schemas.FrameTransform);
  const publishState = await openTopic(writer, '/state', STATE_SCHEMA);
  const publishPath = await openTopic(writer, '/path', schemas.PosesInFrame);
  const publishEvent = sceneWriter(await openTopic(writer, '/scene', schemas.SceneUpdate), level, events);

  const stride = Math.ceil(samples.length / PATH_POSES);
  const path = samples.filter((_, i) => i % stride === 0 || i === samples.length - 1);
  await publishPath(0, { timestamp: stamp(0), frame_id: WORLD, poses: path.map((s) => pose(s.position, s.attitude)) });
  await publishEvent({ time: 0, type: 'add', action: { type: 'add', obstacles: level.obstacles } });
  let next = 0;
  for (const { time, position, velocity, acceleration, attitude } of samples) {
    while (next < events.length && events[next].time <= time) await publishEvent(events[next++]);
    const timestamp = stamp(time);
    const [x, y, z, w] = attitude;
    const frames = { parent_frame_id: WORLD, child_frame_id: BODY };
    await publishPose(time, { timestamp, frame_id: WORLD, pose: pose(position, attitude) });
    await publishTransform(time, { timestamp, ...frames, translation: vector(position), rotation: { x, y, z, w } });
    await publishState(time, {
      timestamp,
      position: vector(position),
      velocity: vector(velocity),
      acceleration: vector(acceleration),
    });
  }
  await writer.end();
  return buffer.get();
}
