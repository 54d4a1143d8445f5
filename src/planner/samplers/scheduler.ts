import { clamp } from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import type { Outcome } from '../std-trees/branch-deformer.js';
import type { Ranking } from '../std-trees/ranking.js';
import type { Sample } from '../std-trees/std-trees.js';
import { NEEDS, type CutBranch, type Need, type Sampler, type Samples } from './sampler.js';
import { EARNINGS } from './tuning.js';

export interface Turn {
  sampler: Sampler;
  need: Need;
  samples: Samples;
}

interface Account {
  sampler: Sampler;
  /** Work that no gain has paid for. Negative: credit. */
  debt: number;
  /** Its routine work so far, each part divided by its weight at the time. The heaviest goes first. */
  pass: number;
  /** Whether it had nothing to offer when it was last asked. */
  isIdle?: boolean;
}

const weightOf = ({ sampler, debt }: Account): number =>
  (sampler.share ?? 0) / (1 + Math.max(0, debt) / EARNINGS.patience);

/**
 * Says whose turn it is: the first sampler with the highest need. Routine turns go by stride scheduling, with one rule
 * for all: a sampler's weight falls while it spends work without making the best branch cheaper, and a gain restores it.
 */
export class Scheduler {
  private readonly accounts: Account[];
  private mends: Turn[] = [];
  /** That of the last routine turn. A sampler that has had nothing to offer saves up no turns. */
  private pass = 0;

  constructor(
    private readonly samplers: readonly Sampler[],
    private readonly problem: Pick<Problem, 'meter' | 'rho'>,
    private readonly ranking: Pick<Ranking, 'saved'>,
  ) {
    this.accounts = samplers.map((sampler) => ({ sampler, debt: 0, pass: 1 / (sampler.share || 1) }));
  }

  /** The sum of the weights of those that have something to offer: it is high while searching pays. */
  get promise(): number {
    return this.accounts.reduce((sum, account) => sum + (account.isIdle ? 0 : weightOf(account)), 0);
  }

  beginRound(hasMapChanged: boolean): void {
    for (const sampler of this.samplers) this.problem.meter.as(sampler.name, () => sampler.beginRound?.(hasMapChanged));
  }

  noteCut(cut: CutBranch): void {
    this.mends = this.samplers.flatMap((sampler) =>
      sampler.mend ? { sampler, need: 'immediate' as const, samples: sampler.mend(cut) } : [],
    );
  }

  /** Absent once every sampler has had its turn on the last cut. */
  nextMend(): Turn | undefined {
    return this.mends.shift();
  }

  next(): Turn | undefined {
    let [chosen, rank]: [Account | undefined, number] = [undefined, NEEDS.length];
    for (const account of this.accounts) {
      const need = this.problem.meter.as(account.sampler.name, () => account.sampler.need());
      account.isIdle = !need;
      if (!need) account.pass = Math.max(account.pass, this.pass);
      else if (NEEDS.indexOf(need) < rank || (NEEDS[rank] === 'routine' && account.pass < chosen!.pass))
        [chosen, rank] = [account, NEEDS.indexOf(need)];
    }
    return chosen && { sampler: chosen.sampler, need: NEEDS[rank], samples: chosen.sampler.propose() };
  }

  /** Hands a turn's samples to the tree, and charges the sampler with all the work that they cause. */
  take({ sampler, need, samples }: Turn, iterate: (sample: Sample) => Outcome): void {
    const { meter, rho } = this.problem;
    const [workBefore, savedBefore] = [meter.total, this.ranking.saved];
    meter.as(sampler.name, () => {
      meter.add(WORK.iteration);
      for (let next = samples.next(); !next.done;) next = samples.next(iterate(next.value));
    });
    if (need !== 'routine') return;
    const account = this.accounts[this.samplers.indexOf(sampler)];
    const work = meter.total - workBefore;
    const seconds = Math.max(0, (this.ranking.saved - savedBefore) / rho - EARNINGS.slightSaving);
    this.pass = account.pass;
    account.pass += work / weightOf(account);
    account.debt = clamp(
      account.debt + work - EARNINGS.workPerSecond * seconds,
      -EARNINGS.mostCredit,
      EARNINGS.mostDebt,
    );
  }
}
