import { turnId } from '../sessions/ids';
import { dayOf } from '../text/dates';
import { clip } from '../text/excerpt';
import { hashOf } from '../text/hash';
import type { Ranked } from './ranking';
import type { SourceKind, SourcePlace } from './source';

/** A ranked passage as it is shown. Plain data, which `--json` prints as it is. */
export interface Quotation extends SourcePlace {
  /** The turn, the commit or the file that it stands in, then `#` and a mark that tells it from others there. */
  id: string;
  source: SourceKind;
  /** The source's own words, without Markdown's marks. */
  text: string;
  /** The subject of its commit, if it is from the body. */
  subject?: string;
  label: string;
  /** Said about it, in Backstory's own words. */
  remark?: string;
  /** Higher is likelier. It means something only beside the others for the same code. */
  score: number;
}

const MAX_ACCEPTANCE = 40;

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

function remarkOn({ source: { kind, commit, file, changed, acceptedWith }, isRequest }: Ranked): string | undefined {
  if (isRequest && acceptedWith && changed === undefined) return `then: “${clip(acceptedWith, MAX_ACCEPTANCE)}”`;
  const place = commit?.hash.slice(0, 7) ?? file?.replace(/^.*\//, '');
  return changed === undefined ? place : `${place ?? LABELS[kind].toLowerCase()}, ${dayOf(changed)}`;
}

function labelOf({ source, isRequest, namesCode, features }: Ranked): string {
  if (source.changed !== undefined) return 'Changed for';
  if (isRequest && source.acceptedWith) return 'Agreed to';
  if (source.kind === 'reply') return namesCode ? 'Reason' : 'Context';
  return source.kind === 'prompt' && features.turnsBack ? 'Asked earlier' : LABELS[source.kind];
}

export function quotationOf(ranked: Ranked): Quotation {
  const { source, excerpt, score } = ranked;
  const { kind, conversation, commit, file } = source;
  const place = conversation
    ? turnId(conversation.session, conversation.turn)
    : (commit?.hash.slice(0, 12) ?? file ?? '');
  return {
    id: `${place}#${hashOf(excerpt.text).toString(16).slice(-6)}`,
    source: kind,
    text: excerpt.text,
    subject: commit && kind === 'commit' && excerpt.paragraph.position > 0 ? source.text.split('\n', 1)[0] : undefined,
    label: labelOf(ranked),
    remark: remarkOn(ranked),
    score: Math.round(score * 100) / 100,
    ...{ conversation, commit, file },
  };
}

/** The id of the turn or the commit that a quotation's id names. Any other id stays as it is. */
export const sourceIdOf = (id: string): string => id.replace(/#[\da-f]{6}$/, '');
