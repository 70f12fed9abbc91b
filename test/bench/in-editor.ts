import fs from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import { millisecondsOf, spreadOf } from './timing';

/** Runs inside the extension host, for `editor.ts`. It calls Backstory's hover provider as the editor would. */

export interface Plan {
  extension: string;
  report: string;
  files: string[];
  /** Transcripts that are not imported yet. */
  more: string;
}

const DECLARATION = /^\s*(?:export |async )*(?:function|func(?: \([^)]*\))?|def) (?=\w)/;
/** A hand does not move faster. */
const PAUSE_MS = 60;
/** The time that a person takes to read the first card. */
const READING_MS = 2000;
/** From a file's opening to the first hover, of which the editor's own delay is 300. */
const AIMING_MS = 600;
const HOVERS_A_FILE = 12;

const plan = JSON.parse(process.env.BACKSTORY_BENCH_PLAN ?? '{}') as Plan;
const say = (line: string): void => fs.appendFileSync(plan.report, `${line}\n`);

function catchProvider(): Promise<vscode.HoverProvider> {
  const register = vscode.languages.registerHoverProvider;
  return new Promise((resolve) => {
    vscode.languages.registerHoverProvider = (selector, provider) => (resolve(provider), register(selector, provider));
  });
}

/** Every other file is shown first. The rest are unprepared, as where a call leads to a definition. */
async function hoverIn(
  provider: vscode.HoverProvider,
  files: readonly string[],
  isOver = (): boolean => false,
): Promise<string> {
  const { token } = new vscode.CancellationTokenSource();
  const times = { shown: [] as number[], unseen: [] as number[], next: [] as number[], other: [] as number[] };
  let cards = 0;
  for (const [count, file] of files.entries()) {
    const document = await vscode.workspace.openTextDocument(file);
    const first = count % 2 ? times.unseen : times.shown;
    if (first === times.shown) await vscode.window.showTextDocument(document).then(() => sleep(AIMING_MS));
    const places = document
      .getText()
      .split('\n')
      .flatMap((text, line) => {
        const column = DECLARATION.exec(text)?.[0].length;
        return column === undefined ? [] : [new vscode.Position(line, column + 1)];
      });
    for (const [at, place] of places.filter((_, at) => at % Math.ceil(places.length / HOVERS_A_FILE) === 0).entries()) {
      await sleep(at === 2 ? READING_MS : PAUSE_MS);
      const hover = async (): Promise<number> =>
        (cards += Number(!!(await provider.provideHover(document, place, token))));
      ([first, times.next][at] ?? times.other).push(await millisecondsOf(hover));
    }
    if (isOver()) break;
  }
  const count = Object.values(times).flat().length;
  return `first in a shown file ${spreadOf(times.shown)}; in an unseen one ${spreadOf(times.unseen)}; the next at once ${spreadOf(times.next)}; later ones ${spreadOf(times.other)}; ${cards} cards in ${count} hovers`;
}

async function longestStallIn(work: () => Promise<unknown>): Promise<string> {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await work();
  await sleep(5);
  delay.disable();
  return `${(delay.max / 1e6).toFixed()} ms`;
}

export async function run(): Promise<void> {
  // The extensions for git and TypeScript would stall the same thread. Backstory goes by a file's name.
  await vscode.workspace.getConfiguration('git').update('enabled', false, true);
  await vscode.workspace.getConfiguration('files').update('associations', { '*.ts': 'go' }, true);
  await sleep(8000);
  say(`  longest stall without Backstory: ${await longestStallIn(() => sleep(3000))}`);
  const caught = catchProvider();
  const extension = vscode.extensions.getExtension(plan.extension);
  if (!extension || extension.isActive) throw new Error('The extension is missing, or active already.');
  const whole = await millisecondsOf(() => extension.activate());
  say(`  activation: ${Number(extension.exports).toFixed()} ms, or ${whole.toFixed()} ms with the editor's own part`);
  const provider = await caught;
  const third = Math.floor(plan.files.length / 3);
  const phases: Record<string, () => Promise<string>> = {
    'from the start': () => hoverIn(provider, plan.files.slice(0, third)),
    'at rest': () => hoverIn(provider, plan.files.slice(third, 2 * third)),
    async 'while an import runs'() {
      let isDone = false;
      const importing = vscode.commands
        .executeCommand('backstory.import', { paths: [plan.more], all: true })
        .then(() => (isDone = true));
      return hoverIn(provider, plan.files.slice(2 * third), () => isDone).finally(() => importing);
    },
  };
  for (const [name, phase] of Object.entries(phases)) {
    let hovers = '';
    const stall = await longestStallIn(async () => (hovers = await phase()));
    say(
      `  ${name}: ${hovers}; longest stall ${stall}; peak so far ${(process.resourceUsage().maxRSS / 1024).toFixed()} MB`,
    );
  }
}
