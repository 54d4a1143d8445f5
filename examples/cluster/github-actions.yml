# Flies a campaign as a matrix, then merges it. Copy to .github/workflows/ in a project that depends on std-trees-sim.
name: stress
on: [push, workflow_dispatch]

jobs:
  fly:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - run: npx std-trees stress ladder --seeds 20 --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out shard
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shard

  report:
    needs: fly
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: shard-*, path: shards }
      - run: npx std-trees report shards/* --out report
      - uses: actions/upload-artifact@v4
        if: always()
        with: { name: report, path: report }
