/** Seeded visitors: a mix of quick and slow links, with rare faults. */
export function visitors(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  function random() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const around = (middle) => Math.round(middle * Math.exp(0.5 * normal()));

  return (side, { pace = 1, errorShare = 0.03 } = {}) => {
    const device = random() < 0.6 ? 'phone' : 'desktop';
    const ttfb = around(device === 'phone' ? 700 : 300);
    const fcp = ttfb + around(500 * pace);
    return {
      ...{ side, device, ttfb, fcp, lcp: fcp + around(400 * pace), inp: 8 * around(12) },
      cls: random() < 0.7 ? 0 : around(60) / 1000,
      errors: Number(random() < errorShare),
      failed: Number(random() < 0.01),
    };
  };
}
