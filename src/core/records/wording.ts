import { maxBy } from '../support/collections';
import { plural } from '../text/excerpt';
import { agentName } from '../transcripts/agent-names';
import { SOURCE_NAMES, type CodeRecord } from './record';

export const writerOf = ({ agent, model }: CodeRecord): string =>
  (agent === null ? 'An agent' : agentName(agent)) + (model === null ? '' : ` (${model})`);

export const recorderOf = ({ source }: CodeRecord): string => `according to ${SOURCE_NAMES[source]}`;

/** What the session did. A card gives the code's length in lines, and whether it is older than the record. */
export function shareOf({ scope, lines, introduced }: CodeRecord, code?: { length: number; isOlder: boolean }): string {
  if (scope === 'file') return 'worked on the file, perhaps not on these lines';
  if (lines === 0) return introduced ? 'wrote the first version' : 'wrote lines that have since changed';
  if (code) return `${code.isOlder ? 'changed' : 'wrote'} ${lines} of ${plural(code.length, 'line')}`;
  return `wrote ${introduced ? 'the first version, and ' : ''}${plural(lines, 'line')} of today's`;
}

/** The record that a card shows. Beside a change that a transcript tells, only that of the first version adds to it. */
export function leadAmong(
  records: readonly CodeRecord[],
  commits: readonly { hash: string }[],
  told?: { session: string },
): CodeRecord | undefined {
  const isQuoted = ({ asked, reason }: CodeRecord): number => Number(Boolean(asked ?? reason));
  const first = maxBy(
    records.filter(({ introduced }) => introduced),
    isQuoted,
  );
  if (told) return first?.session === told.session ? undefined : first;
  const standing = records.filter(({ lines }) => lines > 0);
  return (
    first ??
    maxBy(standing, (record) => record.lines + isQuoted(record) / 2) ??
    // One that names only the file says something only beside its commit, and a card has the first and the last.
    records.find(
      ({ scope, commit }) => scope === 'file' && [commits.at(-1)?.hash, commits[0]?.hash].includes(commit ?? ''),
    )
  );
}
