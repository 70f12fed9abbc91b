import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

/** Stand-ins for a language model: a program, and a server on loopback. Each keeps what it was sent. */

export const SENTENCE = 'Uploads were lost whenever the CDN was busy.';

/** It cites the first five words of the first passage. As source text, for the program to hold too. */
const ANSWER = `(prompt) => {
  const quote = /^\\[1\\] \\(.*?\\) ((?:\\S+ ){4}\\S+)/m.exec(prompt)[1];
  return JSON.stringify({ claims: [{ text: ${JSON.stringify(SENTENCE)}, citations: [{ id: 1, quote }] }] });
}`;

export const answerTo = (0, eval)(ANSWER) as (prompt: string) => string;

export interface Run {
  prompt: string;
  args: string[];
  cwd: string;
  pid: number;
}

export class StandInProgram {
  readonly command: string;
  private readonly log: string;

  /** `behaviour` is JavaScript, which has `prompt` and `answerTo`. */
  constructor(
    readonly folder: string,
    behaviour = 'console.log(answerTo(prompt))',
    name = 'model.cjs',
  ) {
    const script = join(folder, name);
    this.log = `${script}.log`;
    this.command = `"${process.execPath}" "${script}"`;
    fs.mkdirSync(folder, { recursive: true });
    const run = '{ prompt, args: process.argv.slice(2), cwd: process.cwd(), pid: process.pid }';
    const lines = [
      `#!${process.execPath}`,
      `const fs = require('node:fs'), prompt = fs.readFileSync(0, 'utf8'), answerTo = ${ANSWER};`,
      `fs.appendFileSync(${JSON.stringify(this.log)}, JSON.stringify(${run}) + '\\n');`,
      behaviour,
    ];
    fs.writeFileSync(script, lines.join('\n'), { mode: 0o755 });
  }

  get runs(): Run[] {
    const lines = fs.existsSync(this.log) ? fs.readFileSync(this.log, 'utf8').trim().split('\n') : [];
    return lines.map((line) => JSON.parse(line) as Run);
  }
}

export interface StandInServer {
  url: string;
  requests: { path?: string; authorization?: string; model: string; prompt: string }[];
  close: () => void;
}

export const completionOf = (content: string): string => JSON.stringify({ choices: [{ message: { content } }] });

export async function startServer(
  respond = (response: http.ServerResponse, prompt: string): unknown => response.end(completionOf(answerTo(prompt))),
): Promise<StandInServer> {
  const requests: StandInServer['requests'] = [];
  const server = http.createServer((request, response) => {
    let body = '';
    request.setEncoding('utf8').on('data', (text: string) => (body += text));
    request.on('end', () => {
      const { model, messages } = JSON.parse(body) as { model: string; messages: [{ content: string }] };
      requests.push({
        path: request.url,
        authorization: request.headers.authorization,
        model,
        prompt: messages[0].content,
      });
      respond(response, messages[0].content);
    });
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const close = (): void => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, close };
}
