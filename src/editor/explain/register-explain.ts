import * as vscode from 'vscode';
import type { Target } from '../../core/code/target';
import type { ExplainReport } from '../../core/explaining/explanations';
import { summaryOfReport } from '../../core/explaining/summary';
import type { ModelChoice } from '../../core/models/model';
import { plural } from '../../core/text/excerpt';
import { registerCommand } from '../common/commands';
import { subjectOf } from '../common/documents';
import { announce, isConfirmed, tell, tellQuietly, workingCancellably, workingQuietly } from '../common/feedback';
import { follow, linkTo } from '../common/links';
import type { FolderMemory } from '../memory/folder-memory';
import type { Memories } from '../memory/memories';
import { ModelChooser } from './choose-model';

async function askEditorModel(choice: ModelChoice, prompt: string, signal: AbortSignal): Promise<string> {
  const [model] =
    choice.kind === 'editor' ? await vscode.lm.selectChatModels({ vendor: choice.vendor, id: choice.id }) : [];
  if (!model) throw new Error('the editor no longer offers it. Run "Backstory: Choose the Model for Explanations"');
  const cancellation = new vscode.CancellationTokenSource();
  signal.addEventListener('abort', () => cancellation.cancel());
  const options = { justification: 'Backstory asks it to explain why some code exists.' };
  const response = await model.sendRequest([vscode.LanguageModelChatMessage.User(prompt)], options, cancellation.token);
  let answer = '';
  for await (const text of response.text) answer += text;
  return answer;
}

/** Undefined if the user chose no model, or did not agree to it. */
async function explain(
  chooser: ModelChooser,
  memory: FolderMemory,
  targets: Target[],
): Promise<ExplainReport | undefined> {
  const model = await chooser.current(memory);
  if (!model) return undefined;
  const question = await memory.ask('explanations.consentQuestion', model);
  if (question) {
    if (!(await isConfirmed('Send code and its history to this model?', question, 'Send'))) return undefined;
    await memory.ask('explanations.agreeTo', model);
  }
  return workingCancellably('Explaining', async (signal, show) => {
    const ended = new AbortController();
    const run = memory.run('explanations.explain', [{ targets, model }], {
      signal,
      onProgress: ({ share, path }) => show(share, path),
      askEditorModel: (prompt) => askEditorModel(model, prompt, ended.signal),
    });
    return run.finally(() => ended.abort());
  });
}

export function registerExplain(
  memories: Memories,
  log: vscode.LogOutputChannel,
  context: vscode.ExtensionContext,
): vscode.Disposable {
  const chooser = new ModelChooser(context);

  async function explainOne(argument: unknown): Promise<void> {
    const { memory, target } = await subjectOf(memories, argument);
    const kept = await memory.ask('explanations.kept', target);
    const report = kept ? undefined : await explain(chooser, memory, [target]);
    if (report?.failed[0]) throw new Error(report.failed[0].reason);
    const explained = kept ?? report?.explained[0];
    const isWholeFile = !target.around && !target.lines;
    if (explained)
      await follow('backstory.history', { ...linkTo(explained, memory.root, isWholeFile), evidence: true });
  }

  async function explainMany(
    memory: FolderMemory | undefined,
    scope: { target?: Target; changed?: boolean },
  ): Promise<void> {
    if (!memory) return;
    const targets =
      (await workingQuietly('Finding functions', () => memory.ask('explanations.functionsOf', scope))) ?? [];
    if (targets.length === 0) return tell(scope.changed ? 'No function has changed.' : 'That folder has no functions.');
    const detail = 'Your model is asked once for each that has no explanation yet.';
    if (!(await isConfirmed(`Explain ${plural(targets.length, 'function')}?`, detail, 'Explain'))) return;
    const report = await explain(chooser, memory, targets);
    if (report)
      void announce(log, {
        folder: memory.name,
        summary: summaryOfReport(report),
        reasons: report.failed.map(({ target, reason }) => `${target}: ${reason}`),
        hasFailures: report.failed.some(({ cause }) => cause !== 'no-evidence'),
      });
  }

  return vscode.Disposable.from(
    registerCommand('backstory.explain', explainOne),
    registerCommand('backstory.explain.folder', async (uri) => {
      if (uri instanceof vscode.Uri) await explainMany(await memories.of(uri), { target: { path: uri.fsPath } });
    }),
    registerCommand('backstory.explain.changed', async () => explainMany(await memories.choose(), { changed: true })),
    registerCommand('backstory.explain.keep', async (argument) => {
      const { memory, target } = await subjectOf(memories, argument);
      const { id } = await memory.ask('explanations.keepAsNote', target);
      await follow('backstory.openNote', { root: memory.root, note: id });
    }),
    registerCommand('backstory.explain.chooseModel', async () => {
      const memory = await memories.choose();
      if (memory && (await chooser.choose(memory))) tellQuietly('The model is chosen');
    }),
    registerCommand('backstory.explain.revoke', async () => {
      const revoked = await (await memories.choose())?.ask('explanations.revoke');
      if (revoked) tell('Backstory will ask before it next sends code to a model.');
    }),
  );
}
