import { readFileSync } from 'node:fs';
import type { PlanResult } from '../../src/planner/plan.js';
import { mean } from '../../src/stress/analysis/statistics.js';
import { printTable } from '../table.js';

export type Row = [string, ...number[]];
type Timeline = Pick<PlanResult, 'convergence'>;

export const gcopter: Record<string, { firstCost: number; costAt1s: number }> = JSON.parse(
  readFileSync('levels/gcopter.json', 'utf8'),
);
export const benchmarkLevels = Object.keys(gcopter);
export const fileOf = (name: string): string => `levels/benchmark/${name}.json`;

export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));
export const costAt = ({ convergence }: Timeline, ms: number): number =>
  convergence.findLast(([time]) => time <= ms)?.[1] ?? Infinity;
export const timeToReach = ({ convergence }: Timeline, cost: number): number =>
  convergence.find(([, reached]) => reached <= cost)?.[0] ?? Infinity;

/** The figures of a column, counting from 0 after the names. */
export const column = (rows: Row[], index: number): number[] => rows.map((row) => row[index + 1] as number);

export function withMeans(rows: Row[]): Row[] {
  return [...rows, ['geometric mean', ...rows[0].slice(1).map((_, i) => geometricMean(column(rows, i)))]];
}

/** A Markdown table. A column is its heading and its decimals. */
export function printFigures(title: string, columns: [string, number][], rows: Row[]): void {
  const cell = (value: number, i: number): string => (Number.isFinite(value) ? value.toFixed(columns[i][1]) : '–');
  printTable(
    title,
    ['', ...columns.map(([heading]) => heading)],
    rows.map(([name, ...values]) => [name, ...values.map(cell)]),
  );
}

/** Each target is its name, the figure, and the most that the figure may be. */
export function printTargets(...targets: [string, number, number][]): void {
  console.log();
  for (const [name, figure, most] of targets)
    console.log(`- ${name}: ${Number(figure.toFixed(4))}, target ≤ ${most}: ${figure <= most ? 'met' : 'MISSED'}`);
}
