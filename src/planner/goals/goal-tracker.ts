import { isAtRest } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import type { Goal } from '../../world/level.js';
import type { Gate } from '../trajectory/gates.js';
import { courseThrough, type Course } from './course.js';
import { GOALS } from './tuning.js';

/** How the goals differ from the last tick's. `moved`: only the destination, and only a little. */
export type GoalChange = 'none' | 'passed' | 'moved' | 'new';

const sameVector = (a: Vec3 | undefined, b: Vec3 | undefined): boolean => (a && b ? distance(a, b) === 0 : a === b);

const sameGoal = (a: Goal, b: Goal): boolean =>
  a === b ||
  (sameVector(a.position, b.position) && sameVector(a.velocity, b.velocity) && a.passRadius === b.passRadius);

/** Turns each tick's goals into a course, and compares them by value, so that sending them again changes nothing. */
export class GoalTracker {
  private goals: readonly Goal[] = [];
  private present: Course | undefined = undefined;
  private passedGates = 0;
  /** Where the destination was when the course was new. */
  private origin: Vec3 = [0, 0, 0];

  constructor(
    private readonly courseOf: (from: Vec3, goals: readonly Goal[]) => Course,
    private readonly margin: number,
  ) {}

  /** There is one after the first update. */
  get course(): Course {
    return this.present as Course;
  }

  /** How many of its gates the drone has passed. */
  get passed(): number {
    return this.passedGates;
  }

  /** `isStruggling`: planning keeps failing, so the next goal is made as easy as it can be. */
  update(position: Vec3, goals: readonly Goal[], isStruggling: boolean): GoalChange {
    const { present, goals: before } = this;
    this.goals = goals;
    const met = before.length - goals.length;
    const isSame = goals === before || (met >= 0 && goals.every((goal, i) => sameGoal(goal, before[met + i])));
    if (present && isSame && this.passedGates + met <= present.gates.length) {
      this.passedGates += met;
      const hasEasier =
        this.passedGates < present.gates.length || (!goals[0].velocity && !isAtRest(present.destination));
      if (isStruggling && hasEasier) return this.begin(courseThrough([goals[0]], this.margin));
      return met > 0 ? 'passed' : 'none';
    }
    const course = this.courseOf(position, goals);
    if (!present || met !== 0 || !this.isSlightMove(position, course)) return this.begin(course);
    this.present = { ...course, gates: present.gates };
    return 'moved';
  }

  private begin(course: Course): GoalChange {
    [this.present, this.passedGates, this.origin] = [course, 0, course.destination.position];
    return 'new';
  }

  private isSlightMove(position: Vec3, { gates, destination }: Course): boolean {
    const left = this.course.gates.slice(this.passedGates);
    const isSameGate = (gate: Gate, i: number): boolean =>
      sameVector(gate.center, left[i].center) && gate.radius === left[i].radius;
    const allowed = Math.max(GOALS.slightMove, GOALS.slightMoveShare * distance(position, destination.position));
    return (
      gates.length === left.length && gates.every(isSameGate) && distance(this.origin, destination.position) <= allowed
    );
  }
}
