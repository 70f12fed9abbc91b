import type { Attribution } from '../attribution/attribution';
import type { IndexedEdit } from '../index/edit-table';
import type { EditReader, Provenance } from '../evidence/edit-reader';
import { rounded, type BlameRange } from './answers';

/** Runs of lines with the same session, turn and request. A range is as sure as its surest line. */
export function blameRanges(claims: Attribution['claims'], reader: EditReader): BlameRange[] {
  const known = new Map<IndexedEdit, Provenance | undefined>();
  const ranges: BlameRange[] = [];
  claims.forEach((claim, at) => {
    if (!claim) return;
    if (!known.has(claim.edit)) known.set(claim.edit, reader.provenanceOf(claim.edit));
    const provenance = known.get(claim.edit);
    if (!provenance) return;
    const last = ranges.at(-1);
    const confidence = rounded(claim.confidence);
    if (
      last?.end === at &&
      last.session === provenance.session &&
      last.turn === provenance.turn &&
      last.asked === provenance.asked
    ) {
      last.end++;
      last.confidence = Math.max(last.confidence, confidence);
    } else {
      ranges.push({ start: at + 1, end: at + 1, ...provenance, confidence });
    }
  });
  return ranges;
}
