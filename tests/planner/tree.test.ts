import { describe, expect, it } from 'vitest';
import { restingAt } from '../../src/math/trajectory.js';
import { pathCount, promiseWeight, selectUnits } from '../../src/planner/std-trees/units.js';
import { createEdge, solveEdge, stateAt, toNodeState, toPiece } from '../../src/planner/trajectory/edge.js';
import { createProblem } from '../../src/planner/objective/problem.js';
import { Tree } from '../../src/planner/std-trees/tree.js';
import { measure, setUp } from './support.js';
import { setUpPlanner } from '../../src/planner/presets.js';
import { TreeSearch } from '../../src/planner/search/tree-search.js';
import { SEARCH_SETTINGS } from '../../src/planner/settings.js';

/** Recomputes everything that the tree keeps, from the parent links and the edges alone. */
function expectInvariants(tree, problem) {
  const descendants = new Map(tree.nodes.map((node) => [node, 0]));
  const costs = new Map(tree.nodes.map((node) => [node, node.parent ? measure([toPiece(node.edge)], 0.01).cost : 0]));
  tree.nodes.forEach((node, index) => {
    expect(node.index).toBe(index);
    expect(node.children.every((child) => child.parent === node)).toBe(true);
    let [top, cost, depth] = [node, 0, 0];
    for (; top.parent && depth <= tree.nodes.length; top = top.parent, depth++) {
      cost += costs.get(top);
      descendants.set(top.parent, descendants.get(top.parent) + 1);
    }
    expect(depth).toBeLessThan(tree.nodes.length);
    if (top === tree.root) expect(Math.abs(node.cost - cost)).toBeLessThanOrEqual(2e-3 * cost);
    else expect(node.cost).toBe(Infinity);
    if (!node.parent) return;
    expect(node.parent.children).toContain(node);
    expect(problem.checker.isValid(node.edge)).toBe(true);
    const ends = [...stateAt(node.edge, 0), ...stateAt(node.edge, node.edge[0])];
    expect(Math.max(...[...node.parent.state, ...node.state].map((x, i) => Math.abs(x - ends[i])))).toBeLessThan(1e-7);
  });
  for (const [node, count] of descendants) expect(node.descendants).toBe(count);
}

describe.each([
  { preset: 'fast' },
  { preset: 'fast', costToGoWeight: true, variant: 'tree' },
  { preset: 'paper' },
  { preset: 'paper', search: 'krrt-star', deform: 'spatial', variant: 'trunk' },
])('a tree grown with %o', (choice) => {
  it('keeps its invariants through deformation, rewiring, pruning and a moving root', () => {
    const { level, context } = setUp('edge/u-trap', choice);
    let kept = 0;
    const setup = setUpPlanner(context, (view) => (kept += view.kept ? 1 : 0));
    const course = { gates: [], destination: restingAt(level.goals[0].position), tolerance: 0 };
    const horizon = { time: Infinity, firstLeg: Infinity, nextLeg: Infinity };
    const search = new TreeSearch(setup, SEARCH_SETTINGS.known, toNodeState(level.start), course, horizon);
    const [{ problem }, { tree }] = [setup, search];
    const iterate = () => search.step(() => true);
    for (let i = 0; i < 5000 && (kept < 15 || tree.nodes.length < 20); i++) iterate();
    expect(kept).toBeGreaterThanOrEqual(15);
    expectInvariants(tree, problem);

    const { goal } = tree;
    const costBefore = goal.cost;
    search.repair.prune(15, goal);
    tree.advanceRoot(goal, 1.3);
    expect(goal.cost).toBeLessThanOrEqual(costBefore - 130);
    for (let i = 0; i < 30; i++) iterate();
    expectInvariants(tree, problem);
  });
});

describe('deformation units', () => {
  const state = (x) => toNodeState(restingAt([x, 0, 0]));
  const tree = new Tree(state(0), 100);
  const nodes = { root: tree.root };
  for (const [name, parent] of ['a root', 'x root', 'b a', 'c b', 'd b', 'e c', 'f d', 'g e', 'y x'].map((s) =>
    s.split(' '),
  )) {
    nodes[name] = tree.add(state(tree.nodes.length));
    tree.connect(nodes[name], nodes[parent], solveEdge(createEdge(), nodes[parent].state, nodes[name].state, 2));
  }
  const names = (list) => list.map((node) => Object.keys(nodes).find((name) => nodes[name] === node)).join('');

  it.each([
    ['node', 'b'],
    ['trunk', 'ab'],
    ['branch', 'bcde'],
    ['tree', 'axbcde'],
  ])("are selected in the paper's order by %s", (variant, order) => {
    expect(names(selectUnits(tree, nodes.b, variant))).toBe(order);
  });

  it('weigh an edge by the paths that use it, and less for those that hold little promise', () => {
    expect(pathCount(nodes.b)).toBe(6);
    tree.goal = nodes.c;
    const weight = promiseWeight(createProblem(setUp('edge/u-trap').context, 100), tree, nodes.b);
    expect(weight).toBeGreaterThanOrEqual(2);
    expect(weight).toBeLessThan(4);
  });
});
