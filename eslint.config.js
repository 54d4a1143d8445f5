import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder imports only from those before it.
const LAYERS = 'math world field planner vehicle sim formats charts stress experiments babylon app cli exports'.split(
  ' ',
);
// And so does each room of the planner. A name without a folder is a file at the planner's top.
const ROOMS =
  'types stopping meter settings trajectory space objective guide solver std-trees goals samplers astar presets search swarm commit flight plan'.split(
    ' ',
  );
const CORE = LAYERS.slice(0, LAYERS.indexOf('sim') + 1);
// These differ in the last bit between engines, which would break replays.
const UNPORTABLE =
  'sin cos tan asin acos atan atan2 sinh cosh tanh exp expm1 log log2 log10 log1p pow cbrt hypot random';

function layerPatterns(layer) {
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) {
    patterns.push({ regex: `^(\\.\\./)+(${later.join('|')})/`, message: 'Import only from earlier layers.' });
  }
  if (CORE.includes(layer)) {
    patterns.push({ regex: '^(node:|@babylonjs/core)', message: 'The core runs without Node and without a scene.' });
  }
  return patterns;
}

const restrict = (files, patterns) => ({ files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } });

const layerRules = LAYERS.map((layer) => restrict(`src/${layer}/**`, layerPatterns(layer)));

const roomRules = ROOMS.slice(0, -1).flatMap((room, index) => {
  const later = `(${ROOMS.slice(index + 1).join('|')})(/|\\.js$)`;
  const message = "Import only from the planner's earlier rooms.";
  return [
    restrict(`src/planner/${room}.ts`, [...layerPatterns('planner'), { regex: `^\\./${later}`, message }]),
    restrict(`src/planner/${room}/**`, [...layerPatterns('planner'), { regex: `^(\\.\\./)+${later}`, message }]),
  ];
});

export default [
  { ignores: ['**/dist', 'out', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  ...tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...layerRules,
  ...roomRules,
  {
    files: CORE.map((layer) => `src/${layer}/**`),
    // It has to ask where it runs, to find Havok's file.
    ignores: ['src/sim/havok-loader.ts'],
    rules: {
      'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer'],
      'no-restricted-properties': [
        'error',
        ...UNPORTABLE.split(' ').map((property) => ({ object: 'Math', property, message: 'Use src/math.' })),
      ],
      'no-restricted-syntax': ['error', { selector: '[operator="**"]', message: 'Multiply: powers are not portable.' }],
    },
  },
];
