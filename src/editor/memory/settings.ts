import { homedir } from 'node:os';
import { resolve } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import type { Settings } from '../../core/choices/choices';

/** A setting of the wrong shape must not be read as "exclude nothing". */
function listIn(configuration: vscode.WorkspaceConfiguration, name: string): string[] {
  const value = configuration.get(name, []);
  if (!v.is(v.array(v.string()), value)) throw new Error(`The setting backstory.${name} must be a list of texts.`);
  return value.filter((each: string) => each.trim());
}

export function settingsFor(root: string): Settings & { poll: boolean } {
  const configuration = vscode.workspace.getConfiguration('backstory', vscode.Uri.file(root));
  return {
    folders: listIn(configuration, 'sources.folders').map((path) =>
      resolve(root, path.replace(/^~(?=$|[\\/])/, homedir())),
    ),
    disabledAgents: listIn(configuration, 'sources.disabledAgents'),
    excludedSessions: listIn(configuration, 'exclude.sessions'),
    excludedPaths: listIn(configuration, 'exclude.paths'),
    secretPatterns: listIn(configuration, 'exclude.secretPatterns'),
    excludedContent: configuration.get('exclude.thinking') ? ['thinking'] : [],
    poll: configuration.get('sources.poll') === true,
  };
}

export const affectsImport = (event: vscode.ConfigurationChangeEvent): boolean =>
  ['backstory.sources', 'backstory.exclude'].some((section) => event.affectsConfiguration(section));
