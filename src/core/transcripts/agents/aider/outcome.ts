import { posix } from 'node:path';
import { groupBy } from '../../../support/collections';
import { normalizePath } from '../../../support/recorded-path';
import { squeezed } from '../../../text/excerpt';
import { parsePatch } from '../../edits/patch-language';
import type { Edit, ToolCall } from '../../session';
import { diffHunksIn, listingsIn, searchBlocksIn, type Proposal } from './proposals';

/** What came of one reply. */
export interface Outcome {
  /** The reply without the changes that it spells out. */
  prose: string;
  edits: Edit[];
  failures: ToolCall[];
}

const PATCH_ACTION = /^\*\*\* (?:Add|Update|Delete) File: /m;
const MALFORMED = 'The LLM did not conform to the edit format.';
const MISMATCH = /SearchReplaceNoExactMatch:|UnifiedDiff(?:NoMatch|NotUnique):/g;

export const failedEdit = (path: string, error: string): ToolCall => ({
  kind: 'tool',
  name: 'edit',
  detail: path,
  error,
});

const pathsIn = (output: readonly string[], pattern: RegExp): string[] =>
  output.flatMap((message) => pattern.exec(message)?.[1] ?? []).map(normalizePath);

function createdIn(output: readonly string[]): string[] {
  const asked = output.filter((_, at) => output[at + 1]?.startsWith('Create new file?')).map(normalizePath);
  return [...asked, ...pathsIn(output, /^Allow creation of new file (.+)\? /)];
}

/** Aider forgives a name without its folder, and a folder that the model made up. */
const pathFor = (name: string, paths: readonly string[]): string | undefined =>
  paths.includes(name) ? name : paths.find((path) => posix.basename(path) === posix.basename(name));

/** When only some changes fail, Aider quotes those and names none of the others, although it has made them. */
function mismatchedOf(changes: readonly Proposal[], output: readonly string[]): Proposal[] {
  const report = squeezed(output.slice(output.indexOf(MALFORMED)).join(''));
  const quoted = changes.filter(({ format, before, after }) =>
    report.includes(squeezed(format === 'block' ? `SEARCH${before}=======${after}>>>>>>>` : `\`\`\`${before}\`\`\``)),
  );
  const reported = report.match(MISMATCH)?.length ?? 0;
  const othersLanded = changes[0]?.format === 'hunk' || report.includes('appliedsuccessfully');
  return reported > 0 && quoted.length >= reported && othersLanded ? quoted : [...changes];
}

/** Gives each applied file its proposals. The edit format can change from one reply to the next without a word. */
function assign(applied: readonly string[], changes: Proposal[], listings: Proposal[]): Map<string, Proposal[]> {
  const byPath = groupBy(changes, ({ name }) => pathFor(name, applied) ?? '');
  for (const path of applied) {
    const listing = listings.find(({ name }) => pathFor(name, applied) === path);
    if (listing && !byPath.has(path)) byPath.set(path, [listing]);
  }
  // Aider tries a change with a wrong name on the other files, and takes a nameless listing for the only file.
  const [unexplained, ...others] = applied.filter((path) => !byPath.has(path));
  const strays = byPath.get('') ?? listings.filter(({ name }) => !name).slice(0, 1);
  byPath.delete('');
  if (unexplained && others.length === 0 && strays.length > 0) byPath.set(unexplained, strays);
  return byPath;
}

function proseOf(lines: readonly string[], proposals: readonly Proposal[]): string {
  const kept: (string | undefined)[] = [...lines];
  for (const { from, to } of proposals) kept.fill(undefined, from, to);
  const prose = kept.filter((line) => line !== undefined).join('\n');
  // A reply that was cut short may end inside a block.
  const [complete = ''] = prose.split(/^(?:\S+\n)?```\w*\n(?:\S+\n)?<{5,9} SE/m);
  return complete.replace(/\n{3,}/g, '\n\n').trim();
}

function withoutPatch(reply: string): string {
  const end = reply.lastIndexOf('\n*** End Patch');
  const before = reply.slice(0, reply.search(/^(?:```\w*\n)?\*\*\* /m));
  return `${before}${end < 0 ? '' : reply.slice(end).replace(/^\n.*(?:\n```$)?/m, '')}`.trim();
}

/** `output` is what Aider printed between this reply and the next. Code in a reply proves nothing by itself. */
export function outcomeOf(reply: string, output: readonly string[], isDryRun: boolean): Outcome {
  const lines = reply.split('\n');
  const applied = pathsIn(output, /^Applied edit to (.+)$/);
  const skipped = pathsIn(output, /^Skipping edits? to (.+?)(?: that matches gitignore spec\.)?$/);
  const created = createdIn(output);
  const blocks = searchBlocksIn(lines);
  const changes = blocks.length > 0 ? blocks : diffHunksIn(lines);
  const allowed = changes.filter(({ name }) => !skipped.includes(name));
  const failures = skipped.map((path) => failedEdit(path, 'The edit was not allowed.'));
  const editOf = ([path, proposals]: [string, Proposal[]]): Edit => {
    const action = created.includes(path) ? 'create' : proposals[0]?.format === 'whole' ? 'write' : 'update';
    return { kind: 'edit', path, action, hunks: proposals.map(({ hunk }) => hunk) };
  };

  if (output.includes(MALFORMED)) {
    const failed = new Set(mismatchedOf(allowed, output));
    const error = output.some((message) => message.match(MISMATCH)) ? 'The text to replace was not found.' : MALFORMED;
    for (const name of failed.size > 0 ? new Set([...failed].map((each) => each.name)) : [''])
      failures.push(failedEdit(name, error));
    const landed = isDryRun ? [] : allowed.filter((change) => change.name && !failed.has(change));
    return { prose: proseOf(lines, changes), edits: [...groupBy(landed, ({ name }) => name)].map(editOf), failures };
  }
  if (changes.length === 0 && PATCH_ACTION.test(reply)) {
    const edits = parsePatch(reply, '').filter(({ path, movedFrom }) => applied.includes(movedFrom ?? path));
    if (edits.length > 0) return { prose: withoutPatch(reply), edits, failures };
  }
  const assigned = assign(applied, allowed, applied.length > 0 ? listingsIn(lines) : []);
  const edits = applied.map((path) => editOf([path, assigned.get(path) ?? []]));
  return { prose: proseOf(lines, [...changes, ...[...assigned.values()].flat()]), edits, failures };
}
