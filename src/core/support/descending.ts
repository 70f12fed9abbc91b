/** Moves the top of a heap down to its place. */
function sink(heap: Int32Array, size: number, from: number, scores: Float32Array): void {
  const moving = heap[from] ?? 0;
  const score = scores[moving] ?? 0;
  let at = from;
  for (let child; (child = 2 * at + 1) < size; at = child) {
    if (child + 1 < size && (scores[heap[child + 1] ?? 0] ?? 0) > (scores[heap[child] ?? 0] ?? 0)) child++;
    if ((scores[heap[child] ?? 0] ?? 0) <= score) break;
    heap[at] = heap[child] ?? 0;
  }
  heap[at] = moving;
}

/** These positions by falling score. It sorts only as far as it is read, and uses the array up. */
export function* descending(positions: Int32Array, scores: Float32Array): Generator<number> {
  for (let at = (positions.length >> 1) - 1; at >= 0; at--) sink(positions, positions.length, at, scores);
  for (let size = positions.length; size > 0;) {
    yield positions[0] ?? 0;
    positions[0] = positions[--size] ?? 0;
    sink(positions, size, 0, scores);
  }
}
