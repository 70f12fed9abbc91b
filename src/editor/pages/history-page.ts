import * as v from 'valibot';
import * as vscode from 'vscode';
import type { HistoryContent, HistoryEntry } from '../../../webview/protocol';
import { changeRows, quotationRow } from '../../core/evidence/rows';
import type { CodeRecord } from '../../core/records/record';
import { recorderOf, shareOf, writerOf } from '../../core/records/wording';
import { unwrapped } from '../../core/text/excerpt';
import { inOrder, labelOf, type HistoryEvent } from '../../core/why/answers';
import { authorOf, citationRows, explanationRow, recordRows } from '../../core/why/card';
import { noteRow } from '../../core/why/note-rows';
import { registerCommand } from '../common/commands';
import { subjectOf } from '../common/documents';
import { workingQuietly } from '../common/feedback';
import { CodeLink, linkTo } from '../common/links';
import type { Memories } from '../memory/memories';
import { Reader } from './reader';

function entryOf(event: HistoryEvent, events: readonly HistoryEvent[]): HistoryEntry {
  const { type, time } = event;
  if (event.type === 'note')
    return {
      type,
      time,
      heading: 'Note',
      by: event.author,
      rows: [noteRow(event, Infinity)],
      hunks: [],
      conversations: [],
    };
  if (event.type === 'commit') {
    const rows = [event.subject, unwrapped(event.body)]
      .filter(Boolean)
      .map((text) => ({ label: '', text, isQuote: false }));
    const turnOf = (session: string): number | undefined =>
      events
        .flatMap((each) => ('session' in each && each.session === session && each.time <= time ? [each.turn] : []))
        .at(-1);
    const conversations = event.sessions.map((session) => ({ session, turn: turnOf(session) }));
    return {
      type,
      time,
      heading: `Commit ${event.hash.slice(0, 7)}`,
      by: event.author,
      rows,
      hunks: event.hunks,
      conversations,
    };
  }
  const { session, turn, path, hunks } = event;
  const heading = event.type === 'created' ? 'Created' : 'Changed';
  return {
    type,
    time,
    heading,
    by: authorOf(event),
    rows: changeRows(event, Infinity),
    path,
    hunks,
    conversations: [{ session, turn, path }],
  };
}

const entryOfRecord = (record: CodeRecord): HistoryEntry => ({
  type: record.introduced ? 'created' : 'changed',
  time: record.time,
  heading: 'Recorded',
  by: [writerOf(record), shareOf(record), recorderOf(record)].join(' · '),
  rows: recordRows(record),
  path: record.path,
  hunks: [],
  conversations: record.conversation ? [record.conversation] : [],
});

export function registerHistoryPage(memories: Memories, extensionUri: vscode.Uri): vscode.Disposable {
  const reader = new Reader<HistoryContent>(extensionUri, 'history');
  return vscode.Disposable.from(
    reader,
    registerCommand('backstory.history', async (argument) => {
      const { memory, target } = await subjectOf(memories, argument);
      const [{ events, records, ...subject }, { quotations, explanation }] = await workingQuietly(
        'Reading the history',
        () => Promise.all([memory.ask('history', target), memory.ask('evidence', target)]),
      );
      const isWholeFile = !target.around && !target.lines;
      const title = labelOf(subject, isWholeFile);
      reader.show(memory.root, `History of ${title}`, {
        ...subject,
        title,
        link: linkTo(subject, memory.root, isWholeFile),
        explanation: explanation ? [explanationRow(explanation), ...citationRows(explanation)] : [],
        evidence: quotations.map(quotationRow),
        showsEvidence: v.is(CodeLink, argument) && argument.evidence === true,
        entries: inOrder([...events.map((event) => entryOf(event, events)), ...records.map(entryOfRecord)]),
      });
    }),
  );
}
