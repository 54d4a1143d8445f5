const FILTER = {
  /** The power of the random acceleration, m²/s³: a walker's or a drifting crate's. A surprise raises it. */
  agility: 0.6,
  /** A doubtful measurement's error is this many times itself. */
  doubt: 3,
  /** The share of what it has not seen of its size that a track forgets in a second. */
  forgetting: 3,
} as const;

/** One axis of a box that moves steadily: a Kalman filter on its place and speed. */
export class AxisFilter {
  speed = 0;
  /** How far it reached beyond the low and the high face when more of it was in sight, m. */
  readonly hidden = [0, 0];
  /** The covariance of place and speed. */
  private pp: number;
  private pv = 0;
  vv: number;

  constructor(
    public low: number,
    public high: number,
    noise: number,
    firstSpeed: number,
  ) {
    this.pp = noise * noise;
    this.vv = firstSpeed * firstSpeed;
  }

  predict(dt: number): void {
    this.shift(this.speed * dt);
    this.pp += dt * (2 * this.pv + dt * this.vv);
    this.pv += dt * this.vv;
    this.disturb(FILTER.agility, dt);
  }

  /** One face may be hidden or newly come into view, so the one that is nearer its prediction is believed. */
  update(low: number, high: number, rayNoise: number, dt: number, isClipped: boolean): void {
    const [byLow, byHigh] = [low - this.low, high - this.high];
    const growth = byHigh - byLow;
    const trustsLow = Math.abs(byLow) < Math.abs(byHigh);
    const isWhole = Math.abs(growth) < 3 * rayNoise;
    const error = isWhole ? (byLow + byHigh) / 2 : trustsLow ? byLow : byHigh;
    // Where the faces disagree on the direction, or the view cuts one off, the error may be all in the size.
    const isDoubtful = !isWhole && (isClipped || byLow * byHigh < 0);
    const noise = rayNoise + (isDoubtful ? FILTER.doubt * Math.abs(error) : isWhole ? 0 : Math.abs(error) / 2);
    const surprise = (error * error) / (this.pp + noise * noise);
    if (surprise > 4 && isWhole && !isClipped) this.disturb(FILTER.agility * Math.min(surprise * surprise, 200), dt);
    const variance = this.pp + noise * noise;
    const [placeGain, speedGain] = [this.pp / variance, this.pv / variance];
    this.shift(placeGain * error);
    this.speed += speedGain * error;
    this.vv -= speedGain * this.pv;
    this.pv *= 1 - placeGain;
    this.pp *= 1 - placeGain;
    // The next scan is compared with what this one showed. What went out of sight is remembered beside it.
    const lowShare = isWhole ? 0.5 : trustsLow ? 0 : 1;
    const kept = isClipped ? 1 : Math.max(0, 1 - FILTER.forgetting * dt);
    this.low -= lowShare * growth;
    this.high += (1 - lowShare) * growth;
    this.hidden[0] = Math.max(0, kept * this.hidden[0] - lowShare * growth);
    this.hidden[1] = Math.max(0, kept * this.hidden[1] - (1 - lowShare) * growth);
  }

  private shift(by: number): void {
    this.low += by;
    this.high += by;
  }

  private disturb(power: number, dt: number): void {
    this.pp += (power * dt * dt * dt) / 3;
    this.pv += (power * dt * dt) / 2;
    this.vv += power * dt;
  }
}
