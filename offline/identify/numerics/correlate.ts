/** In place, for a length that is a power of two. */
function fourier(re: Float64Array, im: Float64Array): void {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    const [turnRe, turnIm] = [Math.cos(Math.PI / half), -Math.sin(Math.PI / half)];
    for (let start = 0; start < size; start += 2 * half) {
      for (let a = start, wRe = 1, wIm = 0; a < start + half; a++) {
        const tRe = wRe * re[a + half] - wIm * im[a + half];
        const tIm = wRe * im[a + half] + wIm * re[a + half];
        re[a + half] = re[a] - tRe;
        im[a + half] = im[a] - tIm;
        re[a] += tRe;
        im[a] += tIm;
        const next = wRe * turnRe - wIm * turnIm;
        wIm = wRe * turnIm + wIm * turnRe;
        wRe = next;
      }
    }
  }
}

/** Σ late(k) early(k − lag) for every lag from 0, of two signals of one length. */
export function correlate(late: Float64Array, early: Float64Array): Float64Array {
  const size = 2 ** Math.ceil(Math.log2(2 * late.length));
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  // With z = late + i·reversed early, the imaginary part of z convolved with itself is twice what is wanted.
  re.set(late);
  early.forEach((value, k) => (im[(size - k) % size] = value));
  fourier(re, im);
  for (let k = 0; k < size; k++) [re[k], im[k]] = [re[k] ** 2 - im[k] ** 2, 2 * re[k] * im[k]];
  // Swapping the two parts inverts the transform.
  fourier(im, re);
  return im.subarray(0, late.length).map((value) => value / (2 * size));
}
