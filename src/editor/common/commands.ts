import * as vscode from 'vscode';
import { reportError } from './feedback';

/** The `backstory.…` keys that the manifest's `when` clauses read. */
interface ContextKeys {
  /** The first look for transcripts is over, and the notes have been read: an empty view is really empty. */
  hasLooked: boolean;
  hasReadNotes: boolean;
  hasSessions: boolean;
  hasNotes: boolean;
  hasGit: boolean;
  hasTeam: boolean;
  hasShownCard: boolean;
  /** The paths of the visible files that belong to no folder of the window. */
  outsideFiles: string[];
  narrowed: boolean;
  semantic: boolean;
  servedByMcp: boolean;
}

export const setContext = <Key extends keyof ContextKeys>(key: Key, value: ContextKeys[Key]): void =>
  void vscode.commands.executeCommand('setContext', `backstory.${key}`, value);

/** A command whose failure reaches the user as a plain message. */
export function registerCommand(id: string, run: (argument: unknown) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (argument: unknown) => {
    try {
      return await run(argument);
    } catch (error) {
      reportError(error);
      return undefined;
    }
  });
}
