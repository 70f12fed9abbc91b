import type { ChildProcess } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, isAbsolute, join, resolve } from 'node:path';
import spawn from 'cross-spawn';
import { redact } from '../privacy/redact';
import { statOf } from '../support/files';
import { clip, oneLine } from '../text/excerpt';
import type { Environment } from '../transcripts/agent';

/** Runs a program that reads a prompt on its standard input and prints the answer. */

export interface Invocation {
  program: string;
  args: readonly string[];
  /** Written into its working folder first. */
  files?: Readonly<Record<string, string>>;
}

export const MAX_ANSWER_BYTES = 1 << 20;
const MAX_MESSAGE = 300;
const IS_WINDOWS = process.platform === 'win32';

/** A bare name is looked for in the absolute folders of PATH alone, so that a repository cannot supply it. */
export function findProgram(name: string, env: Environment): string | undefined {
  const endings = IS_WINDOWS ? [...(env.PATHEXT || '.COM;.EXE;.BAT;.CMD').split(';'), ''] : [''];
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(isAbsolute);
  const paths = /[\\/]/.test(name) ? [resolve(name)] : folders.map((folder) => join(folder, name));
  return paths.flatMap((path) => endings.map((ending) => path + ending)).find((path) => statOf(path)?.isFile());
}

/** The program runs in another folder, where a relative path to its script would lead nowhere. */
export const withAbsolutePaths = (args: readonly string[]): string[] =>
  args.map((arg) => (/[./\\]/.test(arg) && statOf(arg)?.isFile() ? resolve(arg) : arg));

/** An agent's command is often a wrapper, whose child would go on without it. */
function killTree(child: ChildProcess): void {
  if (child.pid === undefined) return;
  if (IS_WINDOWS) {
    const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    spawn.sync(taskkill, ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true });
    return;
  }
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch {
    // The process group has ended by itself.
  }
}

function outputOf(child: ChildProcess, prompt: string, signal: AbortSignal): Promise<string> {
  return new Promise((succeed, reject) => {
    const chunks: Buffer[] = [];
    let [size, errors] = [0, ''];
    const fail = (error: Error): void => {
      killTree(child);
      reject(error);
    };
    signal.addEventListener('abort', () => fail(new Error('it was stopped')));
    child.stdout?.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      if ((size += chunk.length) > MAX_ANSWER_BYTES) fail(new Error('its answer is longer than 1 MB'));
    });
    child.stderr?.setEncoding('utf8').on('data', (text: string) => (errors = (errors + text).slice(-4000)));
    child.on('error', fail).on('close', (code, killedBy) => {
      const output = Buffer.concat(chunks).toString();
      if (code === 0) return succeed(output);
      const said = clip(oneLine(redact((errors.trim() || output.trim()).split('\n').slice(-3).join(' '))), MAX_MESSAGE);
      reject(
        new Error(`it ended with ${code === null ? String(killedBy) : `exit code ${code}`}${said && `: ${said}`}`),
      );
    });
    // It may exit before it has read all, and its exit code then tells.
    child.stdin?.on('error', () => undefined).end(prompt);
  });
}

/** It runs in an empty folder, so that no repository's settings or instructions reach it. */
export async function runProgram(
  { program, args, files = {} }: Invocation,
  prompt: string,
  env: Environment,
  signal: AbortSignal,
): Promise<string> {
  const path = findProgram(program, env);
  if (!path) throw new Error(`there is no program ${program}`);
  const cwd = mkdtempSync(join(tmpdir(), 'backstory-model-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const child = spawn(path, args, { cwd, env: { ...env, PWD: cwd }, detached: !IS_WINDOWS, windowsHide: true });
    return await outputOf(child, prompt, signal);
  } finally {
    // A folder that Windows still holds open is left to the system's own clean-up.
    await rm(cwd, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  }
}
