import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Json } from '../support/json';
import { RecordSplitter } from '../transcripts/json-lines';

const PIECE_BYTES = 128 << 10;

/** The JSON records in some bytes, a piece at a time, so that a hover is answered in between. Bad ones are left out. */
export async function* recordsIn(bytes: Buffer): AsyncGenerator<Json> {
  const splitter = new RecordSplitter();
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    if (at > 0) await yieldToOthers();
    yield* splitter.push(bytes.subarray(at, at + PIECE_BYTES)).records;
  }
  yield* splitter.pause().records;
}
