import { momentOf } from '../text/dates';
import type { CommitDetail } from './commit-lists';

export function textOfCommit({ hash, author, time, subject, body, diff }: CommitDetail): string {
  return [`${subject}\n${[author, momentOf(time), hash].join(' · ')}`, body, diff].filter(Boolean).join('\n\n');
}
