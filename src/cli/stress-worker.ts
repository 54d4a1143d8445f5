// The process that a FlightProcess starts: it flies each job that it is sent.
import type { Flight } from '../sim/flight.js';
import { writeZippedRecord } from '../sim/record/record.js';
import { endingOf, errorEnding } from '../stress/results/ending.js';
import { flightPicture } from '../stress/reproduce/flight-picture.js';
import type { Ending } from '../stress/results/results.js';
import { droneLevels } from '../world/swarm.js';
import { endWithParent } from './end-with-parent.js';
import type { Landing, SentJob, WorkerMessage } from './flight-process.js';
import { nodeHavok } from './node-havok.js';
import { loadModules } from './user-modules.js';

const HEARTBEAT_MS = 200;

const send = (message: WorkerMessage): Promise<unknown> => new Promise((sent) => process.send!(message, sent));

async function flyToEnd(flight: Flight): Promise<void> {
  for (let reported = -Infinity; !flight.outcome; flight.step()) {
    if (performance.now() - reported < HEARTBEAT_MS) continue;
    await send({ time: flight.snapshot.vehicle.time });
    reported = performance.now();
  }
}

function pictureOf({ level, obstacles, snapshots, traces }: Flight, ending: Ending): string {
  const goals = droneLevels(level).map((own, i) => [...new Set([...own.goals, ...snapshots[i].goals])]);
  return flightPicture({ level, obstacles: obstacles.all, goals, traces, ending });
}

async function fly({ level, seed, modules, keep, hangAfter }: SentJob): Promise<Landing> {
  let flight: Flight | undefined;
  let ending: Ending;
  try {
    const createFlight = await loadModules(modules, hangAfter);
    await send({ time: 0 });
    flight = await createFlight(level, { seed, havok: nodeHavok, history: keep !== undefined });
    await flyToEnd(flight);
    ending = endingOf(flight.result(), level.expect);
  } catch (error) {
    ending = errorEnding(error);
  }
  flight?.dispose();
  if (!flight || !keep || ending.passed) return { ending };
  const record = keep.record && flight.outcome ? writeZippedRecord(flight.record()) : undefined;
  return { ending, picture: pictureOf(flight, ending), record };
}

let cpuBefore = { user: 0, system: 0 };

function costSinceLast(): Landing['cost'] {
  const { user, system } = process.cpuUsage(cpuBefore);
  cpuBefore = process.cpuUsage();
  return { cpuMs: Math.round((user + system) / 1000), rssMb: Math.round(process.memoryUsage.rss() / 1e6) };
}

endWithParent();
process.on('message', async (job: SentJob) => send({ ...(await fly(job)), cost: costSinceLast() }));
