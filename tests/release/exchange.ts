// A stored exchange of the lock-step protocol, framed without the simulator's own reader.
import { expect } from 'vitest';

type Message = Record<string, unknown>;

interface Turn {
  /** Absent: the simulator speaks first. */
  send?: Message;
  points?: number[];
  answer: Message;
  /** The answer's keys whose values no planner has a part in. Of the others only the type counts. */
  same: string[];
}

export const toBytes = (turns: Pick<Turn, 'send' | 'points'>[]): Buffer =>
  Buffer.concat(
    turns.flatMap(({ send, points }) => [
      Buffer.from(`${JSON.stringify({ ...send, bytes: points && 8 * points.length })}\n`),
      Buffer.from(new Float64Array(points ?? []).buffer),
    ]),
  );

export function framesIn(stream: Buffer): Message[] {
  if (stream.length === 0) return [];
  const end = stream.indexOf('\n') + 1;
  const message = JSON.parse(stream.toString('utf8', 0, end));
  const bytes = new Uint8Array(stream.subarray(end, end + (message.bytes ?? 0)));
  const payload = [...(message.type === 'field' ? new Float64Array(bytes.buffer) : bytes)];
  return [{ ...message, payload }, ...framesIn(stream.subarray(end + bytes.length))];
}

/** `leaf` says what a number, a string or a boolean must match. */
function matcherOf(value: unknown, leaf: (value: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((each) => matcherOf(each, leaf));
  if (typeof value !== 'object' || value === null) return leaf(value);
  // Which reasons a drone had for waiting is its planner's affair.
  const entries = Object.entries(value).map(([key, each]) => [key, key === 'waitedFor' ? {} : matcherOf(each, leaf)]);
  return Object.fromEntries(entries);
}

const alike = (value: unknown): unknown => (typeof value === 'number' ? expect.closeTo(value, 2) : value);
const ofItsType = (value: unknown): unknown => (value === null ? null : expect.any(Object(value).constructor));

export function expectedOf({ answer, same }: Turn): Message {
  const isSame = (key: string): boolean => ['type', 'bytes', ...same].includes(key);
  return Object.fromEntries(
    Object.entries(answer).map(([key, value]) => [key, matcherOf(value, isSame(key) ? alike : ofItsType)]),
  );
}
