// A planner that speaks protocol 1: `std-trees fly hop.json --planner "exec:node program.mjs"`.
import assert from 'node:assert/strict';
import { readSync, writeSync } from 'node:fs';

function read(count) {
  const bytes = Buffer.alloc(count);
  for (let at = 0; at < count; ) at += readSync(0, bytes, at, count - at) || process.exit(1);
  return bytes;
}
function receive(type, ...keys) {
  let line = '';
  while (!line.endsWith('\n')) line += read(1);
  const message = JSON.parse(line);
  if (message.type === 'end' && type === 'state') process.exit(0);
  assert.equal(message.type, type);
  for (const key of keys) assert(key in message, `${type}.${key} is gone`);
  return { ...message, payload: read(message.bytes ?? 0) };
}
const send = (message) => writeSync(1, `${JSON.stringify(message)}\n`);

const { protocol, setup } = receive('hello', 'release');
assert.equal(protocol, 1);
for (const key of 'level seed period bounds limits radius margin truncation model airframe'.split(' ')) assert(key in setup, key);
send({ type: 'hello', protocol: 1 });
for (;;) {
  const keys = 'time position velocity acceleration attitude angularVelocity rotorSpeeds goals'.split(' ');
  const { time, position, goals } = receive('state', ...keys, ...(setup.swarm ? ['inbox'] : []));
  if (time === 0) {
    send({ type: 'field', bytes: 24 });
    writeSync(1, new Float64Array([1.2, 0, 1.5]));
    assert(Math.abs(receive('field').payload.readDoubleLE(0) - 0.5) < 0.1);
  }
  send({ type: 'velocity', velocity: position.map((x, i) => 1.5 * ((goals[0]?.position[i] ?? x) - x)) });
}
