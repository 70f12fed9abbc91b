/** Four bytes at a time, the lowest first. */
function sumFor(words: Int32Array, start: number, width: number, table: Float32Array): number {
  let sum = 0;
  for (let at = 0, base = 0; at < width; at++, base += 1024) {
    const word = words[start + at] ?? 0;
    const low = (table[base + (word & 255)] ?? 0) + (table[base + 256 + ((word >> 8) & 255)] ?? 0);
    sum += low + ((table[base + 512 + ((word >> 16) & 255)] ?? 0) + (table[base + 768 + (word >>> 24)] ?? 0));
  }
  return sum;
}

/**
 * The signs of each vector, a bit a dimension. With a table of what each byte of signs adds to a query's cosine, a rough
 * cosine takes an eighth of the steps of an exact one.
 */
export class Sketches {
  private signs = new Uint8Array();
  private count = 0;

  /** A multiple of 32. */
  constructor(private readonly dimensions: number) {}

  /** Takes on the rows that it lacks. */
  extendTo(count: number, values: Int8Array, startOf: (row: number) => number): void {
    const width = this.dimensions / 8;
    if (count * width > this.signs.length) {
      const longer = new Uint8Array(Math.ceil(count * 1.25) * width);
      longer.set(this.signs);
      this.signs = longer;
    }
    for (; this.count < count; this.count++)
      for (let byte = 0, at = startOf(this.count); byte < width; byte++) {
        let bits = 0;
        for (let bit = 0; bit < 8; bit++) bits |= ((values[at++] ?? 0) >>> 31) << bit;
        this.signs[this.count * width + byte] = bits;
      }
  }

  /** NaN for a row of -1. */
  estimates(rows: Int32Array, query: Float64Array): Float32Array {
    const words = new Int32Array(this.signs.buffer);
    const [width, table, estimates] = [this.dimensions / 32, this.tableFor(query), new Float32Array(rows.length)];
    for (let at = 0; at < rows.length; at++)
      estimates[at] = (rows[at] ?? -1) < 0 ? NaN : sumFor(words, (rows[at] ?? 0) * width, width, table);
    return estimates;
  }

  private tableFor(query: Float64Array): Float32Array {
    // For normally distributed values, this makes the estimate right on average.
    const scale = Math.sqrt(Math.PI / 2 / this.dimensions);
    return new Float32Array(this.dimensions * 32).map((_, entry) => {
      let sum = 0;
      for (let bit = 0; bit < 8; bit++)
        sum += ((entry >> bit) & 1 ? -scale : scale) * (query[(entry >> 8) * 8 + bit] ?? 0);
      return sum;
    });
  }
}
