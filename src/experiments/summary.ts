import { fixed } from '../charts/format.js';
import { mean, median } from '../stress/analysis/statistics.js';
import type { Experiment } from './experiments.js';
import type { Trial } from './trials.js';

/** One method's trials. A figure that they cannot give is NaN. */
export interface SummaryRow {
  method: string;
  trials: number;
  solved: number;
  /** The mean and the sample standard deviation, over the solved trials. */
  cost: number;
  deviation: number;
  /** The median over the solved trials. */
  firstSolutionMs: number;
  /** The mean cost over the baseline's, on the seeds that both solved. */
  ratio: number;
  authorsRatio: number;
}

export function summarise({ name, methods }: Experiment, all: readonly Trial[]): SummaryRow[] {
  const trialsOf = (method: string): Trial[] => all.filter((t) => t.experiment === name && t.method === method);
  const costsOf = (method: string): Map<number, number> =>
    new Map(trialsOf(method).flatMap(({ seed, cost }) => (cost === null ? [] : [[seed, cost] as const])));
  return methods.map((method) => {
    const trials = trialsOf(method.name);
    const [own, baseline] = [costsOf(method.name), costsOf(method.baseline)];
    const shared = [...own.keys()].filter((seed) => baseline.has(seed));
    const costs = [...own.values()];
    const cost = mean(costs);
    return {
      method: method.name,
      trials: trials.length,
      solved: costs.length,
      cost,
      deviation: Math.sqrt((mean(costs.map((each) => (each - cost) ** 2)) * costs.length) / (costs.length - 1)),
      firstSolutionMs: median(trials.flatMap(({ convergence }) => convergence[0]?.[0] ?? [])),
      ratio: mean(shared.map((seed) => own.get(seed)!)) / mean(shared.map((seed) => baseline.get(seed)!)),
      authorsRatio: method.authorsRatio ?? NaN,
    };
  });
}

/** Markdown that lines up in a terminal too. The first column is text, the others figures. */
export function markdownTable(header: string[], rows: string[][]): string {
  const widths = header.map((name, i) => Math.max(3, name.length, ...rows.map((row) => row[i].length)));
  const rule = widths.map((width, i) => (i === 0 ? '-' : ':').padStart(width, '-'));
  return [header, rule, ...rows]
    .map((row) => `| ${row.map((cell, i) => cell[i === 0 ? 'padEnd' : 'padStart'](widths[i])).join(' | ')} |`)
    .join('\n');
}

export const summaryTable = (rows: readonly SummaryRow[]): string =>
  markdownTable(
    ['method', 'solved', 'first (ms)', 'mean cost', 'σ', 'ratio', "authors' ratio"],
    rows.map((row) => [
      row.method,
      `${row.solved}/${row.trials}`,
      fixed(row.firstSolutionMs, 1),
      fixed(row.cost, 0),
      fixed(row.deviation, 0),
      fixed(row.ratio, 3),
      fixed(row.authorsRatio, 2),
    ]),
  );
