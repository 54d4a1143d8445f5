import { formatShard } from '../campaign/campaign.js';
import { verdictOf, type Findings } from '../analysis/findings.js';
import { counted, fixed, percent, percentRange, shortened } from '../../charts/format.js';
import { tally } from '../results/results.js';
import { describeSettings } from '../campaign/settings.js';
import { element } from '../../charts/svg.js';
import { failureSection, type Evidence } from './failures.js';
import { htmlDocument, section, table, tag } from './html.js';
import { plannerSection } from './planners.js';
import { distributionSection, heatMapSection, successSection } from './sweep-figures.js';
import { caseTable, checkTable, describeComparison, regressionTable } from './tables.js';

function heading(findings: Findings): string {
  const { campaign, flown, problems, notes } = findings;
  const sum = tally(flown);
  const word = verdictOf(findings);
  const { settings } = campaign.cases[0];
  const fixedSettings = describeSettings(
    settings,
    Object.keys(settings).filter((key) => !campaign.swept.includes(key)),
  );
  const facts = [
    campaign.shard ? `Shard ${formatShard(campaign.shard)}` : '',
    counted(campaign.levels.length, 'level'),
    counted(campaign.cases.length, 'case'),
    shortened(fixedSettings, 400),
    `std-trees-sim ${campaign.release}`,
    `campaign ${campaign.id}`,
  ];
  const figures = {
    'Flights passed': `${sum.passed} of ${sum.flights}`,
    'Success (95% interval)': `${percent(sum.rate)}% (${percentRange(sum.interval)})`,
    Collisions: String(sum.collided),
    'Mean speed': `${fixed(sum.meanSpeed, 2)} m/s`,
    'Least clearance': `${fixed(sum.minClearance, 2)} m`,
    ...(sum.minSeparation !== undefined && { 'Least separation': `${fixed(sum.minSeparation, 2)} m` }),
    'Replanning, p99': `${fixed(sum.replanP99, 1)} ms`,
  };
  const verdict = tag('span', word, { class: `verdict ${word.toLowerCase()}` });
  return [
    element('h1', {}, `${tag('span', campaign.name)} ${verdict}`),
    campaign.description ? tag('p', campaign.description) : '',
    tag('p', facts.filter(Boolean).join(' · '), { class: 'muted' }),
    ...problems.map((problem) => tag('p', problem, { class: 'problem' })),
    ...notes.map((note) => tag('p', note)),
    element(
      'dl',
      {},
      Object.entries(figures)
        .map(([name, value]) => element('div', {}, tag('dt', name) + tag('dd', value)))
        .join(''),
    ),
  ].join('');
}

function verdicts({ checks, comparison }: Findings): string {
  const requirements = table(checkTable(checks), (i) => (checks[i].status === 'failed' ? 'failed' : undefined));
  return [
    section('Requirements', checks.length > 0 ? requirements : ''),
    section(
      'Baseline',
      comparison ? tag('p', describeComparison(comparison)) : '',
      comparison?.regressions.length ? table(regressionTable(comparison), () => 'failed') : '',
    ),
  ].join('');
}

function caseSection(findings: Findings): string {
  const cases = caseTable(findings);
  const how =
    'Speed (length flown over time) and time are means over the flights that reached their goal. Clearance is from the ' +
    "drone's centre to the nearest surface. Replanning is wall time a tick: each flight's 99th percentile, averaged.";
  const ofSwarms = findings.flown.some(({ drones }) => drones)
    ? " A swarm's time is its last drone's, and its speed and replanning are one drone's. Separation is between drones' centres."
    : '';
  return section(
    'Cases',
    table(cases, (i) => (cases.rows[i].at(-1) ? 'failed' : undefined)),
    tag('p', how + ofSwarms, { class: 'muted' }),
  );
}

/** The whole report as one HTML file. */
export function writeReport(findings: Findings, evidence: Evidence): string {
  const longLinks: string[] = [];
  const results = [successSection, heatMapSection, plannerSection, distributionSection, caseSection];
  const body = [
    heading(findings),
    verdicts(findings),
    ...(findings.flown.length > 0 ? results.map((write) => write(findings)) : []),
    failureSection(findings, evidence, longLinks),
  ];
  return htmlDocument(`${findings.campaign.name}: stress report`, body.join('\n'), longLinks);
}
