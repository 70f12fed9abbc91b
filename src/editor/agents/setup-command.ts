import * as vscode from 'vscode';
import { causeOf } from '../../core/errors';
import { textOfChanges } from '../../core/setup/results';
import { plural } from '../../core/text/excerpt';
import { registerCommand } from '../common/commands';
import { asLabel } from '../common/escaping';
import { tell } from '../common/feedback';
import type { ReadOnlyTexts } from '../common/read-only-text';
import type { Memories } from '../memory/memories';

async function setUp(memories: Memories, texts: ReadOnlyTexts, undo: boolean): Promise<void> {
  if (!vscode.workspace.isTrusted)
    throw new Error('Trust this folder first: an agent would run Backstory, and git, in it.');
  const memory = await memories.choose();
  if (!memory) return;
  const agents = (await memory.ask('setup.status')).agents.toSorted(
    (a, b) => Number(b.installed) - Number(a.installed),
  );
  const items = agents.map(({ agent, name, installed, setUp: isSetUp, problem }) => ({
    agent,
    label: name,
    description: isSetUp ? 'set up' : installed ? 'installed' : undefined,
    detail: problem && asLabel(problem),
  }));
  const placeHolder = undo ? 'From which agent should Backstory be removed?' : 'Which agent should get this memory?';
  const { agent } = (await vscode.window.showQuickPick(items, { placeHolder })) ?? {};
  if (!agent) return;
  const plan = await memory.ask('setup.plan', { agent, undo });
  if (plan.files.length === 0) {
    tell(`${plan.name} is ${undo ? 'not set up' : 'already set up'}.`);
    return;
  }
  await texts.show(`${plan.name}.diff`, textOfChanges(plan));
  // Not a modal question, which would keep the user from scrolling through the diff.
  const question = `Make these changes to ${plural(plan.files.length, 'file')}?`;
  if (!(await vscode.window.showWarningMessage(question, 'Apply'))) return;
  const { name, notices } = await memory.ask(undo ? 'setup.undo' : 'setup.apply', { agent });
  const outcome = undo ? `Backstory is removed from ${name}.` : `${name} is set up.`;
  tell([outcome, ...notices].join(' '));
}

export function registerSetup(
  memories: Memories,
  texts: ReadOnlyTexts,
  log: vscode.LogOutputChannel,
): vscode.Disposable {
  // An update has moved the extension, and the agents are to run this version.
  memories
    .all()
    .then(([first]) => first?.ask('setup.refresh'))
    .catch((error: unknown) => log.error(causeOf(error)));
  return vscode.Disposable.from(
    registerCommand('backstory.setup', () => setUp(memories, texts, false)),
    registerCommand('backstory.setup.undo', () => setUp(memories, texts, true)),
  );
}
