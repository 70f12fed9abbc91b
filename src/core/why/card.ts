import { MAX_QUOTATIONS } from '../evidence/ranking';
import { type CardRow, MAX_QUOTE, cardRow, changeRows, quotationRow, requestLabelOf } from '../evidence/rows';
import { repeats } from '../quoting/focus';
import { SOURCE_NAMES, type CodeRecord } from '../records/record';
import { leadAmong, recorderOf, shareOf, writerOf } from '../records/wording';
import { dayOf } from '../text/dates';
import { clip, plural } from '../text/excerpt';
import { agentOf } from '../transcripts/agent-names';
import { SURE, type Author, type CommitSummary, type Subject } from './answers';
import { fitted } from './card-room';
import type { Evidence } from './gathering';
import type { Explanation } from './kept-explanations';

/** What a hover says, in no particular markup. */
export interface Card extends Subject {
  rows: CardRow[];
  byline?: string;
  conversation?: { session: string; turn: number; path: string };
}

export interface CardFacts {
  origin?: Author;
  /** The turn, other than the origin, that wrote most of today's lines. */
  main?: Author;
  laterTurns: number;
  /** In lines of code, of which one line of a notebook's file may hold many. */
  length: number;
  /** Newest first. */
  commits: readonly CommitSummary[];
  records: readonly CodeRecord[];
  evidence: Evidence;
}

export const WRITTEN_FOR = 'Written for';

export const authorOf = (change: Pick<Author, 'agent' | 'owner' | 'confidence'>): string =>
  change.confidence < SURE ? `Probably ${agentOf(change)} (a weak match)` : agentOf(change);

export const explanationRow = ({ text, model }: Explanation): CardRow => ({
  label: 'Explained',
  text,
  isQuote: false,
  isByModel: true,
  remark: `by the model ${model}`,
});

export const citationRows = ({ citations }: Explanation): CardRow[] =>
  citations.map(({ quote, ...citation }) => quotationRow({ ...citation, text: quote }));

const changedSince = (count: number): string[] =>
  count > 0 ? [`changed ${['once', 'twice'][count - 1] ?? `${count} times`} since`] : [];

function bylineOfTurn(lead: Author, { origin, laterTurns, length }: CardFacts): string {
  return [
    authorOf(lead),
    dayOf(lead.time),
    lead.lines === 0
      ? 'wrote the first version'
      : `${origin ? 'wrote' : 'changed'} ${lead.lines} of ${plural(length, 'line')}`,
    ...(lead.abandoned ? ['in a turn that was taken back'] : []),
    ...(origin ? changedSince(laterTurns) : []),
  ].join(' · ');
}

function bylineOfCommits(commits: readonly CommitSummary[]): string | undefined {
  const first = commits.at(-1);
  const did = first?.introduced ? 'first committed' : 'committed';
  return (
    first &&
    [first.author, dayOf(first.time), `${did} in ${first.hash.slice(0, 7)}`, ...changedSince(commits.length - 1)].join(
      ' · ',
    )
  );
}

/** A helper that nobody spoke of is explained through the function that needed it. */
function callerRows({ caller, isNamed }: Evidence): CardRow[] {
  if (!caller?.isOnlyPurpose || isNamed) return [];
  const more = caller.others > 0 ? ` and ${plural(caller.others, 'other function')}` : '';
  return [{ label: WRITTEN_FOR, text: caller.symbol.qualifiedName + more, isQuote: false }];
}

/** The record that stands in for the origin, with its byline and what it quotes. */
function recordedOf({
  origin,
  main,
  commits,
  records,
  length,
}: CardFacts): { record: CodeRecord; byline: string; rows: CardRow[] } | undefined {
  const record = origin ? undefined : leadAmong(records, commits, main);
  if (!record) return undefined;
  const isOlder = commits.some(({ introduced, hash }) => introduced && hash !== record.commit);
  const byline = [writerOf(record), dayOf(record.time), shareOf(record, { length, isOlder }), recorderOf(record)].join(
    ' · ',
  );
  const rows = recordRows(record, MAX_QUOTE, true)
    .slice(0, MAX_QUOTATIONS - 1)
    .map((row) => (isOlder && row.label === requestLabelOf(record) ? { ...row, label: 'Changed for' } : row));
  return { record, byline, rows };
}

/** Undefined where there is nothing to say. */
export function cardOf(
  subject: Subject,
  noteRows: readonly CardRow[],
  facts: CardFacts,
  explanation?: Explanation,
): Card | undefined {
  const { origin, main, commits, evidence } = facts;
  const lead = origin ?? main;
  const first = commits.findLast(({ introduced }) => introduced);
  const recorded = recordedOf(facts);
  const told = recorded?.rows ?? [];
  const ranked = evidence.shown
    .filter(
      ({ text }) =>
        !repeats(
          text,
          told.map((row) => row.text),
        ),
    )
    .map(cardRow)
    .map((row) =>
      !origin && row.label === 'Commit' && row.source?.commit?.hash === first?.hash
        ? { ...row, label: 'First commit' }
        : row,
    );
  const rows = fitted([
    ...noteRows,
    ...(explanation ? [explanationRow(explanation)] : callerRows(evidence)),
    // The byline is the transcript's here, and must not seem to vouch for the record.
    ...(recorded && lead ? [{ label: 'Created', text: recorded.byline, isQuote: false }] : []),
    ...[...told, ...ranked].slice(0, MAX_QUOTATIONS),
  ]);
  const byline = lead ? bylineOfTurn(lead, facts) : (recorded?.byline ?? bylineOfCommits(commits));
  const conversation = lead
    ? { session: lead.session, turn: lead.turn, path: lead.path }
    : recorded?.record.conversation;
  return rows.length > 0 || byline ? { ...subject, rows, byline, conversation } : undefined;
}

/** What a record quotes. On a card, a model's summary only stands in for the words of the conversation. */
export function recordRows(record: CodeRecord, limit = Infinity, isOnCard = false): CardRow[] {
  // Nothing ties such a request to the code, unless the session is known to have created it.
  const isTooWeak = isOnCard && record.askedIsUntraced && !record.introduced;
  const quotes = (isTooWeak || record.isRepeat ? [] : changeRows(record, limit, isOnCard)).map((row) =>
    record.askedIsUntraced ? { ...row, remark: 'in that session, perhaps about other code' } : row,
  );
  const { intent, outcome, learnings = [] } = record.summary ?? {};
  const remark = `written by a model for ${SOURCE_NAMES[record.source]}`;
  const row = (label: string, text?: string): CardRow[] =>
    text ? [{ label, text: clip(text, limit), isQuote: true, remark }] : [];
  const found = learnings.flatMap((text) => row('Finding', text));
  if (!isOnCard) return [...quotes, ...row('Summary', intent), ...row('Outcome', outcome), ...found];
  return [...quotes, ...(quotes.length === 0 ? row('Summary', intent) : []), ...found.slice(0, record.reason ? 0 : 1)];
}
