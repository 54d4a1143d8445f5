/** φ(λ) = λᵀGλ + 2·βᵀλ, for a Gram matrix G (3 × 3, by rows) and locality measures β. */
function model(gram: Float64Array, locality: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < 3; i++) {
    const row = gram[3 * i] * weights[0] + gram[3 * i + 1] * weights[1] + gram[3 * i + 2] * weights[2];
    sum += weights[i] * (row + 2 * locality[i]);
  }
  return sum;
}

const candidate = new Float64Array(3);

/** Writes the convex combination λ of three subgradients that minimises φ: inside the triangle, or on a side. */
export function aggregationWeights(gram: Float64Array, locality: Float64Array, weights: Float64Array): void {
  let least = Infinity;
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const curvature = gram[4 * i] - 2 * gram[3 * i + j] + gram[4 * j];
    const descent = gram[4 * i] - gram[3 * i + j] + locality[i] - locality[j];
    candidate[j] = descent <= 0 ? 0 : descent >= curvature ? 1 : descent / curvature;
    candidate[i] = 1 - candidate[j];
    candidate[3 - i - j] = 0;
    const value = model(gram, locality, candidate);
    if (value < least) {
      least = value;
      weights.set(candidate);
    }
  }
  const h11 = gram[0] - 2 * gram[1] + gram[4];
  const h22 = gram[0] - 2 * gram[2] + gram[8];
  const h12 = gram[0] - gram[1] - gram[2] + gram[5];
  const r1 = gram[0] - gram[1] + locality[0] - locality[1];
  const r2 = gram[0] - gram[2] + locality[0] - locality[2];
  const determinant = h11 * h22 - h12 * h12;
  candidate[1] = (r1 * h22 - r2 * h12) / determinant;
  candidate[2] = (r2 * h11 - r1 * h12) / determinant;
  candidate[0] = 1 - candidate[1] - candidate[2];
  const isInside = candidate[0] > 0 && candidate[1] > 0 && candidate[2] > 0;
  if (isInside && model(gram, locality, candidate) < least) weights.set(candidate);
}
