import * as vscode from 'vscode';
import { labelOf } from '../../core/why/answers';
import { registerCommand } from '../common/commands';
import { subjectOf } from '../common/documents';
import { asMessage } from '../common/escaping';
import { reportError } from '../common/feedback';
import type { Memories } from '../memory/memories';

const ADD_DETAILS = 'Add Details';

async function offerDetails(subject: string, note: vscode.Uri): Promise<void> {
  if (
    (await vscode.window.showInformationMessage(asMessage(`Decision recorded on ${subject}.`), ADD_DETAILS)) !==
    ADD_DETAILS
  )
    return;
  const editor = await vscode.window.showTextDocument(note, { viewColumn: vscode.ViewColumn.Beside, preview: false });
  const end = new vscode.Position(editor.document.lineCount, 0);
  await editor.insertSnippet(
    new vscode.SnippetString('\n${1:Why, and what was rejected.}\n'),
    editor.document.validatePosition(end),
  );
}

export function registerRecordDecision(memories: Memories): vscode.Disposable {
  return registerCommand('backstory.recordDecision', async (argument) => {
    const { memory, target } = await subjectOf(memories, argument);
    const subject = labelOf(await memory.ask('resolve', target), !target.around && !target.lines);
    // In a notebook, a hover that closes later would take the focus back, and the decision would be typed into the cell.
    await vscode.commands.executeCommand('editor.action.hideHover');
    let title: string | undefined;
    // A note that cannot be saved comes back into the box, so that nothing typed is lost.
    for (;;) {
      title = await vscode.window.showInputBox({
        title: asMessage(`Record a decision on ${subject}`),
        placeHolder: 'What was decided, and why, in one line',
        value: title,
        ignoreFocusOut: true,
      });
      if (!title?.trim()) return;
      try {
        const { file } = await memory.ask('notes.record', target, { title });
        memories.announceChange();
        offerDetails(subject, await memory.uriOf(file)).catch(reportError);
        return;
      } catch (error) {
        reportError(error);
      }
    }
  });
}
