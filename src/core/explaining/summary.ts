import { plural } from '../text/excerpt';
import type { ExplainReport } from './explanations';

/** How a run over many functions went, in a sentence or two. */
export function summaryOfReport({ explained, failed, left }: ExplainReport): string {
  const count = (cause: string): number => failed.filter((each) => each.cause === cause).length;
  const kept = explained.filter(({ wasKept }) => wasKept).length;
  const parts = [
    `Explained ${plural(explained.length - kept, 'function')}`,
    kept > 0 && `${kept} had an explanation already`,
    count('no-evidence') > 0 && `${count('no-evidence')} had no evidence`,
    count('answer') > 0 && `${count('answer')} got no answer that could be verified`,
    left > 0 && `${left} left for another run`,
  ];
  return [
    `${parts.filter(Boolean).join('; ')}.`,
    ...failed.flatMap(({ cause, reason }) => (cause === 'model' ? reason : [])),
  ].join(' ');
}
