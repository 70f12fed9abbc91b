import { turnId } from '../sessions/ids';
import { dayOf } from '../text/dates';
import { hashOf } from '../text/hash';
import type { Ranked } from './ranking';
import type { Source, SourceKind, SourcePlace } from './source';

/** A ranked passage as it is shown. Plain data, which `--json` prints as it is. */
export interface Quotation extends SourcePlace {
  /** The turn, the commit or the file that it stands in, then `#` and a mark that tells it from others there. */
  id: string;
  source: SourceKind;
  /** The source's own words, without Markdown's marks. */
  text: string;
  label: string;
  /** Said about it, in Backstory's own words. */
  remark?: string;
  /** Higher is likelier. It means something only beside the others for the same code. */
  score: number;
}

const LABELS: Record<SourceKind, string> = {
  prompt: 'Asked',
  plan: 'Plan',
  document: 'Spec',
  reply: 'Agent',
  thinking: 'Thinking',
  brief: 'Brief',
  report: 'Report',
  task: 'Task',
  error: 'Error',
  commit: 'Commit',
  merge: 'Merge',
  design: 'Document',
};

function remarkOn({ commit, file, changed }: Source): string | undefined {
  const when = changed === undefined ? [] : [`later change, ${dayOf(changed)}`];
  return (
    [...(commit ? [commit.hash.slice(0, 7)] : []), ...(file ? [file.replace(/^.*\//, '')] : []), ...when].join(' · ') ||
    undefined
  );
}

export function quotationOf({ source, excerpt, isRequest, score }: Ranked): Quotation {
  const { kind, conversation, commit, file } = source;
  const place = conversation
    ? turnId(conversation.session, conversation.turn)
    : (commit?.hash.slice(0, 12) ?? file ?? '');
  return {
    id: `${place}#${hashOf(excerpt.text).toString(16).slice(-6)}`,
    source: kind,
    text: excerpt.text,
    label: isRequest && source.isAccepted ? 'Agreed to' : LABELS[kind],
    remark: remarkOn(source),
    score: Math.round(score * 100) / 100,
    ...{ conversation, commit, file },
  };
}

/** The id of the turn or the commit that a quotation's id names. Any other id stays as it is. */
export const sourceIdOf = (id: string): string => id.replace(/#[\da-f]{6}$/, '');
