/** Comparing pages. Both functions take whole, aligned pages, and read them a word at a time. */

function wordsOf(page: Uint8Array): Int32Array {
  return new Int32Array(page.buffer, page.byteOffset, page.length / 4);
}

/** Any change to one word changes it, and other changes do all but once in 2^32. */
export function checksum(page: Uint8Array): number {
  const words = wordsOf(page);
  let sum = 0;
  for (let index = 0; index < words.length; index++) {
    sum = Math.imul(sum ^ words[index], 0x9e3779b1);
    sum ^= sum >>> 15;
  }
  return sum;
}

/** The first byte at which a page differs from `other`, or from zeros without one; -1 if none does. */
export function firstDifference(page: Uint8Array, other: Uint8Array | undefined): number {
  const words = wordsOf(page);
  const others = other && wordsOf(other);
  for (let index = 0; index < words.length; index++) {
    const changed = words[index] ^ (others ? others[index] : 0);
    if (changed !== 0) return index * 4 + ((31 - Math.clz32(changed & -changed)) >> 3);
  }
  return -1;
}
