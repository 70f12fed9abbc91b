import { asList, asObject, asText, isObject, type Json } from '../../../support/json';
import { withLineFeeds } from '../../../text/decode';
import { pathOfUri } from '../../editors/uri';
import { isOfSubagent } from './calls';

/** Both count from 1. */
export interface Point {
  line: number;
  column: number;
}

export interface TextChange {
  start: Point;
  end: Point;
  text: string;
  /** In a notebook, the cell whose text it changes. Empty for a new cell. */
  cell?: string;
}

/** Changes that the editor applied to one file. They prove that an edit landed, but lack the text that went out. */
export interface EditGroup {
  /** Among the groups of its response. */
  number: number;
  position: number;
  path: string;
  /** In the order in which they can be applied, each to the outcome of those before. */
  changes: TextChange[];
  followsSubagent: boolean;
}

const ordinal = (value: unknown): number => (Number.isSafeInteger(value) ? Math.max(1, Number(value)) : 1);

function changeOf({ text, range }: Json): TextChange {
  const { startLineNumber, startColumn, endLineNumber, endColumn } = asObject(range);
  return {
    start: { line: ordinal(startLineNumber), column: ordinal(startColumn) },
    end: { line: ordinal(endLineNumber), column: ordinal(endColumn) },
    text: withLineFeeds(asText(text)),
  };
}

function changesOf(entry: Json): TextChange[] {
  if (isObject(entry.range)) return [changeOf(entry)];
  if (isObject(entry.edit)) return [{ ...changeOf(entry.edit), cell: asText(asObject(entry.uri).fragment) }];
  return asList(entry.cells).map((cell) => ({ ...changeOf({ text: asObject(cell).source }), cell: '' }));
}

export const isInsertion = ({ start, end }: TextChange): boolean =>
  start.line === end.line && start.column === end.column;

/** The changes of one batch all refer to the text before it, so the last goes first. */
const changesOfBatch = (batch: unknown): TextChange[] =>
  [batch]
    .flat()
    .flatMap((entry) => changesOf(asObject(entry)))
    .toReversed()
    .sort((a, b) => b.start.line - a.start.line || b.start.column - a.start.column);

export function editGroupsOf(parts: readonly Json[]): EditGroup[] {
  const groups: EditGroup[] = [];
  let followsSubagent = false;
  parts.forEach((part, position) => {
    if (part.kind === 'toolInvocationSerialized') followsSubagent = isOfSubagent(part);
    else if (isOfSubagent(part)) followsSubagent = true;
    if (part.kind !== 'textEditGroup' && part.kind !== 'notebookEditGroup') return;
    const changes = asList(part.edits).flatMap(changesOfBatch);
    groups.push({ number: groups.length, position, path: pathOfUri(part.uri), changes, followsSubagent });
  });
  return groups.filter(({ path, changes }) => path && changes.length > 0);
}
