import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Conversation, Step } from '../../src/core/transcripts/conversation';
import { machineOf } from '../../src/core/workspace/machine';
import type { Project } from './project';
import { conversationIn } from './reading';

export type Range = [startLine: number, startColumn: number, endLine: number, endColumn: number];
export type Call = [name: string, input: object, output?: string];

export const EDITED = 'The following files were successfully edited:';
export const START = Date.parse('2026-03-12T09:00:00Z');

export const uri = (path: string): object => ({ $mid: 1, scheme: 'file', path });
export const text = (value: string): object => ({ value });

export const tool = (toolId: string, more: object = {}): object => ({
  kind: 'toolInvocationSerialized',
  toolId,
  toolCallId: randomUUID(),
  isComplete: true,
  isConfirmed: { type: 1 },
  ...more,
});

export const terminal = (original: string, data: object = {}, more: object = {}): object =>
  tool('run_in_terminal', { toolSpecificData: { kind: 'terminal', commandLine: { original }, ...data }, ...more });

export const change = (text: string, [startLineNumber, startColumn, endLineNumber, endColumn]: Range): object => ({
  text,
  range: { startLineNumber, startColumn, endLineNumber, endColumn },
});

export const group = (file: string | object, ...changes: object[]): object => ({
  kind: 'textEditGroup',
  uri: typeof file === 'string' ? uri(file) : file,
  edits: [[], ...changes.map((each) => [each]), []],
  done: true,
});

/** A file as it is sent a line at a time, over what it was before. */
export function rewriting(file: string | object, before: string, after: string): object {
  const old = before.split('\n');
  const changes = after
    .split('\n')
    .map((line, at) => change(at < old.length ? line : `\n${line}`, [at + 1, 1, at + 1, (old[at]?.length ?? 0) + 1]));
  return group(file, ...changes);
}

export function resultOf(calls: readonly Call[] = [], metadata: object = {}): object {
  const idOf = (at: number): string => `call_${at}__vscode-1`;
  const toolCalls = calls.map(([name, input], at) => ({ id: idOf(at), name, arguments: JSON.stringify(input) }));
  const outputs = calls.flatMap(([, , output], at) =>
    output ? [[idOf(at), { content: [{ value: { node: { children: [{ text: output }] } } }] }] as const] : [],
  );
  return { metadata: { toolCallRounds: [{ toolCalls }], toolCallResults: Object.fromEntries(outputs), ...metadata } };
}

let requests = 0;

export const request = (prompt: string, response: object[] = [], calls: Call[] = [], more: object = {}): object => ({
  requestId: `request_${randomUUID()}`,
  timestamp: START + ++requests * 1000,
  message: { text: prompt },
  response,
  result: resultOf(calls),
  ...more,
});

export const creating = (prompt: string, filePath: string, content: string): object =>
  request(
    prompt,
    [tool('copilot_createFile'), rewriting(filePath, '', content)],
    [['create_file', { filePath, content }, EDITED]],
  );

export const exported = (requests: object[]): object => ({ responderUsername: 'GitHub Copilot', requests });

export const chat = (requests: object[], sessionId = 'chat-1'): object => ({
  version: 3,
  sessionId,
  creationDate: START,
  ...exported(requests),
});

export function append(file: string, ...records: object[]): string {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.appendFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
  return file;
}

export function userFolderOf({ env, home }: Project): string {
  return machineOf({ env, home, platform: process.platform, roots: [] }).editorFolders[0] ?? '';
}

/** The folder in which VS Code keeps a window's state. */
export function storageOf(project: Project, window: object = { folder: pathToFileURL(project.root).href }): string {
  return dirname(append(join(userFolderOf(project), 'workspaceStorage', randomUUID(), 'workspace.json'), window));
}

export const read = (project: Project, ...requests: object[]): Promise<Conversation> =>
  conversationIn(append(join(storageOf(project), 'chatSessions', 'chat-1.json'), chat(requests)));

export const stepsIn = ({ turns }: Conversation): Step[] => turns.flatMap(({ steps }) => steps);

export const errorsIn = (conversation: Conversation): string[] =>
  stepsIn(conversation).flatMap((step) => (step.kind === 'tool' ? (step.error ?? []) : []));
