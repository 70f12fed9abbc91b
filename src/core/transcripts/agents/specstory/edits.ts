import { asList, asObject, asText, parseJson, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import { splitLines } from '../../../text/decode';
import { replacementEdit, wholeFileEdit } from '../../edits/common-edits';
import { parseUnifiedDiff } from '../../edits/hunks';
import { parsePatch } from '../../edits/patch-language';
import type { Edit, Hunk } from '../../session';
import { argumentsOf, type Call } from './calls';
import { fenceOf, fencesIn, outerFenceText, unescaped } from './fences';
import { resultOf, type Result } from './results';

/** What a call to an editing tool would have done, and what came of it. An edit's path is empty if none is shown. */
export interface Attempt extends Result {
  edits: Edit[];
}

const CLAUDE_SUCCESS =
  /^(?:File created successfully at: (.+?)(?: \(file state.*)?$|The file (.+?) has been (?:updated|overwritten)|Applied \d+ edits? to (.+):$)/;
const GEMINI_SUCCESS = /^Result:\s*Successfully (created|modified|overwrote)/;
const PATCHED_FILE = /^\*\*(Add|Update|Modify|Delete): `(.+)`\*\*$/;

const withoutCode = (path: string, action: Edit['action'] = 'update'): Edit => ({
  kind: 'edit',
  path,
  action,
  hunks: [],
});
const quotedIn = (text = ''): string => /^(?:Path: )?`([^`]+)`/.exec(text)?.[1] ?? '';

/** The path is only in the result. An `Edit` shows at most the file afterwards, which does not say what is new. */
function claudeAttempt(call: Call): Attempt {
  const { name, body } = call;
  const at = body.findLastIndex((line, index) => fenceOf(body[index - 1]) && CLAUDE_SUCCESS.test(line));
  if (at < 0) {
    const { text } = resultOf(
      call,
      name === 'Write' ? (fencesIn(body).slice(1).at(-1)?.from ?? body.length) : undefined,
    );
    return { edits: [], text, error: text && (resultOf(call).error ?? text.slice(0, 500)) };
  }
  const [text, created, updated, replaced] = CLAUDE_SUCCESS.exec(body[at] ?? '') ?? [];
  const path = created ?? updated ?? replaced ?? '';
  const input = body.slice(0, at - 1);
  const content = outerFenceText(input);
  if (content === undefined) return { text, edits: [withoutCode(path)] };
  if (name === 'Write') return { text, edits: [wholeFileEdit(path, content, created ? 'create' : 'write')] };
  return { text, edits: [replacementIn(path, content)] };
}

/** A diff that has all of the old text as removed and all of the new as added. */
function replacementIn(path: string, diff: string): Edit {
  const lines = splitLines(diff.replace(/^--- .*\n\+\+\+ .*\n/, ''));
  const side = (other: string): string =>
    lines.flatMap((line) => (line.startsWith(other) || line.startsWith('@@') ? [] : line.slice(1))).join('\n');
  return replacementEdit(path, [[side('+'), side('-')]]);
}

/**
 * A replacement is shown as its new text alone, lines that it merely repeats included. Those can be told apart only
 * in a file that the session wrote whole: `known` has the lines of each.
 */
function geminiAttempt(call: Call, known: Map<string, Set<string>>): Attempt {
  const { name, body } = call;
  const at = body.findLastIndex((line) => GEMINI_SUCCESS.test(line));
  if (at < 0) {
    const { text } = resultOf(call, body.length);
    return { edits: [], text, error: text?.slice(0, 500) };
  }
  const text = body[at] ?? '';
  const path =
    /file: (.+?)(?: \(\d+ replacements?\)| with provided content)?\.(?: User modified.*)?$/.exec(text)?.[1] ??
    quotedIn(body[0]);
  const content = (outerFenceText(body.slice(0, at)) ?? '').replace(/(?:^|\n).*\n\.\.\. \(truncated\)$/, '');
  const isCreated = GEMINI_SUCCESS.exec(text)?.[1] === 'created';
  if (name === 'write_file' || isCreated) {
    known.set(path, new Set(splitLines(content).map((line) => line.trim())));
    return { text, edits: [wholeFileEdit(path, content, isCreated ? 'create' : 'write')] };
  }
  const before = known.get(path);
  if (!before) return { text, edits: [withoutCode(path)] };
  const lines = splitLines(content).map((line) => (before.has(line.trim()) ? ' ' : '+') + line);
  for (const line of lines) before.add(line.slice(1).trim());
  return { text, edits: [{ ...withoutCode(path), hunks: [{ lines }], partial: true }] };
}

/** Codex's patches are shown a file at a time, and often without their result. */
function codexAttempt(call: Call): Attempt {
  const fences = new Map(fencesIn(call.body).map((fence) => [fence.from, fence]));
  const patch: string[] = [];
  let end = 0;
  for (let at = 0; at < call.body.length; at++) {
    const [, verb, path] = PATCHED_FILE.exec(call.body[at] ?? '') ?? [];
    if (!verb) continue;
    const fence = verb === 'Delete' ? undefined : fences.get(at + 2);
    patch.push(
      `*** ${verb === 'Modify' ? 'Update' : verb} File: ${path}`,
      ...(fence ? [fence.text.replaceAll('\\```', '```')] : []),
    );
    end = fence?.to ?? at + 1;
    at = end - 1;
  }
  return { ...resultOf(call, end), edits: parsePatch(patch.join('\n'), '') };
}

/** Cursor puts a space after each line's mark, and gives a new file one empty line to remove. */
function cursorEdit(path: string, diffs: readonly string[]): Edit {
  const hunks = diffs.flatMap((diff) => parseUnifiedDiff(diff.startsWith('@@') ? diff : `@@\n${diff}`));
  const isSpaced = hunks.every(({ lines }) => lines.every((line) => line.length < 2 || line[1] === ' '));
  const plain = hunks.map(({ line, lines }): Hunk => ({
    line,
    lines: isSpaced ? lines.map((each) => each.charAt(0) + each.slice(2)) : lines,
  }));
  const [first, ...rest] = plain.length === 1 ? (plain[0]?.lines ?? []) : [];
  const isNew = first === '-' && rest.length > 0 && rest.every((line) => line.startsWith('+'));
  return isNew
    ? { ...withoutCode(path, 'create'), hunks: [{ line: 1, lines: rest }] }
    : { ...withoutCode(path), hunks: plain };
}

function cursorAttempt(call: Call): Attempt {
  const path = unescaped(/^(?:Edit file:|Apply patch for) (.+)/.exec(call.summary)?.[1] ?? '');
  const diffs = fencesIn(call.body).flatMap(({ language, text }) => (language === 'diff' ? unescaped(text) : []));
  const { error } = resultOf(call, diffs.length > 0 || path ? call.body.length : undefined);
  if (diffs[0]?.includes('*** Begin Patch\n')) return { error, edits: parsePatch(diffs[0], '') };
  if (diffs.length > 0) return { error, text: '', edits: [cursorEdit(path, diffs)] };
  return { error, edits: path ? [withoutCode(path)] : [] };
}

function cursorCliAttempt(call: Call): Attempt {
  const { name, summary, body } = call;
  const [fence] = name === 'Write' || name === 'StrReplace' ? fencesIn(body) : [];
  const result = resultOf(call, fence?.to ?? 0);
  const path =
    quotedIn(summary) ||
    (/^--- (.+)/.exec(fence?.text ?? '') ?? /^The file (.+) has been updated/.exec(result.text ?? ''))?.[1];
  if (!path) return { ...result, edits: [] };
  if (!fence) return { ...result, edits: [withoutCode(path, name === 'Delete' ? 'delete' : 'update')] };
  return { ...result, edits: [name === 'Write' ? wholeFileEdit(path, fence.text) : replacementIn(path, fence.text)] };
}

/** Copilot's tools are shown by their arguments. */
function editsInArguments(input: Json): Edit[] {
  const path = asText(input.filePath) || asText(input.file_path);
  if (asText(input.input).includes('*** Begin Patch')) return parsePatch(asText(input.input), '');
  if (!path) return asList(parseJson(asText(input.replacements))).flatMap((each) => editsInArguments(asObject(each)));
  if ('newString' in input) return [replacementEdit(path, [[asText(input.oldString), asText(input.newString)]])];
  return ['content' in input ? wholeFileEdit(path, asText(input.content)) : withoutCode(path)];
}

function attemptByLayout(agent: string, call: Call, known: Map<string, Set<string>>): Attempt | undefined {
  const { name, type, summary, body } = call;
  if (agent === 'claude-code') return /^(?:Write|Edit|MultiEdit)$/.test(name) ? claudeAttempt(call) : undefined;
  if (/^(?:Edit file:|Apply patch for) /.test(summary) || (name === 'edit_file' && !type)) return cursorAttempt(call);
  if (PATCHED_FILE.test(body[0] ?? '')) return codexAttempt(call);
  if (/^(?:write_file|replace|smart_edit)$/.test(name) && body[0]?.startsWith('Path: '))
    return geminiAttempt(call, known);
  if (agent === 'cursor' && /^(?:Write|StrReplace|MultiStrReplace|Delete)$/.test(name)) return cursorCliAttempt(call);
  const mayEdit = type === 'write' || /^(?:multi_replace_string_in_file|apply_patch)$/.test(name);
  return mayEdit && body[0] === '**Input:**'
    ? { ...resultOf(call, body.length), edits: editsInArguments(argumentsOf(call)) }
    : undefined;
}

/** Undefined for a call that is no edit. */
export function attemptOf(agent: string, call: Call, known: Map<string, Set<string>>): Attempt | undefined {
  const attempt = attemptByLayout(agent, call, known);
  return (
    attempt && {
      ...attempt,
      edits: attempt.edits.map((edit) => ({ ...edit, path: edit.path && normalizePath(edit.path) })),
    }
  );
}
