import { repeats } from '../quoting/focus';
import { clip, plainText } from '../text/excerpt';
import type { EditAccount, Provenance } from './edit-reader';
import type { Quotation } from './quotation';
import type { SourcePlace } from './source';

export interface CardRow {
  label: string;
  /** Plain text from a user or an agent. Whoever shows it must escape it. */
  text: string;
  isQuote: boolean;
  /** Said about the text, in Backstory's own words. */
  remark?: string;
  /** Where the quotation stands, and its words as they are there. */
  source?: SourcePlace & { id?: string; quote: string };
  /** It is a model's explanation. */
  isByModel?: true;
  /** The note that it shows. */
  note?: { id: string; file: string; needsReview: boolean };
  /** The notes that found no room, which this row only counts. */
  hidden?: string[];
}

type Quoted = Partial<
  Pick<
    EditAccount,
    'asked' | 'askedFrom' | 'said' | 'askedIsDoubtful' | 'reason' | 'reasonFrom' | 'context' | 'background'
  >
>;

export const MAX_QUOTE = 450;
const MAX_SUBJECT = 100;

const REQUEST_LABELS = {
  prompt: 'Asked',
  proposal: 'Agreed to',
  'earlier-prompt': 'Asked earlier',
  plan: 'Plan',
  command: 'Command',
};

export const requestLabelOf = ({ askedFrom }: Partial<Pick<Provenance, 'askedFrom'>>): string =>
  REQUEST_LABELS[askedFrom ?? 'prompt'];

export function changeRows(change: Quoted, limit = MAX_QUOTE, hasCommit = false): CardRow[] {
  const { asked, said, reason, reasonFrom, context, background } = change;
  const quote = (label: string, text: string, remark?: string): CardRow => ({
    label,
    text: clip(text, limit),
    isQuote: true,
    remark,
  });
  const sourceOf = (from?: string | null): string | undefined =>
    from === 'reply' ? undefined : `from the ${from ?? ''}`;
  const rows: CardRow[] = [];
  if (background) rows.push(quote('Background', background.text, `asked in turn ${background.turn}`));
  if (asked && !(change.askedIsDoubtful && (hasCommit || reason || context)))
    rows.push(quote(requestLabelOf(change), asked, said && `then: “${clip(said, 60)}”`));
  if (reason) rows.push(quote('Reason', reason, sourceOf(reasonFrom)));
  if (context) rows.push(quote('Context', context.text, sourceOf(context.from)));
  return rows;
}

/** The folders of a path or an address that is too long to read at a glance. */
const LONG_PATH = /(?<![^\s("'])(?=\S{32})(?:[^\s/("']*\/){2,}(?=[^\s/).,;:"'])/g;

export function quotationRow({
  id,
  label,
  text,
  remark,
  conversation,
  commit,
  file,
}: Omit<Quotation, 'source' | 'score'>): CardRow {
  const source = { id, quote: text, conversation, commit, file };
  return { label, text: text.replace(LONG_PATH, '…/'), isQuote: true, remark, source };
}

/** On a card a commit's subject comes before a passage of its body, as it names the work that the passage is about. */
export function cardRow(quotation: Quotation): CardRow {
  const { subject } = quotation;
  const row = quotationRow(quotation);
  const adds = subject && subject.length <= MAX_SUBJECT && !repeats(subject, [row.text]);
  return adds ? { ...row, text: `${plainText(subject)} — ${row.text}` } : row;
}
