import { asObject, asText, tellingArgument, type Json } from '../../../support/json';
import { otherCall, shellCall } from '../../common-tools';
import { pathOfUri } from '../../editors/uri';
import type { Happening } from '../../session';
import { toolNameOf, type Call } from './calls';
import { EDIT_TOOLS } from './intents';
import { markdownOf } from './replies';

export const TERMINAL_TOOL = 'run_in_terminal';

const CONFIRMATION = { denied: 0, skipped: 5 };
const THROWN = 'ERROR while calling tool';
/** The editor's half of a tool that is listed as well. */
const INTERNAL_TOOL = /^vscode_\w+_internal$/;
const POWERSHELL = /^(?:pwsh|powershell)$/;

/** What these did shows in the edits. */
export const isEditTool = (part: Json): boolean => EDIT_TOOLS.has(toolNameOf(part));

export const detailOf = (input: Json): string => asText(input.filePath) || tellingArgument(input);

function refusalOf({ isConfirmed }: Json): string | undefined {
  const { type } = asObject(isConfirmed);
  const isRefused = isConfirmed === false || type === CONFIRMATION.denied || type === CONFIRMATION.skipped;
  return isRefused ? 'The user did not let it run.' : undefined;
}

/** The line that the user saw, in which a file is a link without a label. */
function captionOf({ pastTenseMessage, invocationMessage }: Json): string {
  const caption = markdownOf(pastTenseMessage) || markdownOf(invocationMessage);
  return caption.replace(/\[\]\(([^()\s]{1,2000})\)/g, (_, uri: string) => pathOfUri(uri));
}

function readCommand(part: Json, call: Call | undefined, folder: string, refusal: string | undefined): Happening[] {
  const data = asObject(part.toolSpecificData);
  const { userEdited, original } = asObject(data.commandLine);
  const command = [userEdited, original, data.command, call?.input.command].map(asText).find(Boolean) ?? '';
  const notRun = refusal ?? (asText(data.alternativeRecommendation) || undefined);
  const { exitCode } = asObject(data.terminalCommandState);
  const output = asText(asObject(data.terminalCommandOutput).text) || call?.output;
  const error = typeof exitCode === 'number' && exitCode !== 0 ? output || `Exit code ${exitCode}` : undefined;
  // Without a confirmation, it was still waiting for one when the response ended.
  if (notRun !== undefined || !part.isConfirmed)
    return [{ kind: 'tool', name: 'shell', detail: command, error: notRun ?? error }];
  const dialect = POWERSHELL.test(asText(data.language)) ? 'powershell' : undefined;
  return shellCall(command, pathOfUri(data.cwd) || folder, error, output, dialect);
}

/** A tool that is not for editing. `isComplete` is true whatever came of it. */
export function readInvocation(part: Json, call: Call | undefined, folder: string): Happening[] {
  const name = toolNameOf(part) || 'tool';
  if (INTERNAL_TOOL.test(name)) return [];
  const error = refusalOf(part) ?? (call?.output.startsWith(THROWN) ? call.output : undefined);
  if (name === TERMINAL_TOOL || asObject(part.toolSpecificData).kind === 'terminal')
    return readCommand(part, call, folder, error);
  const reported = asObject(part.resultDetails).isError === true ? call?.output || 'It failed.' : undefined;
  const { input = {}, output = '' } = call ?? {};
  return otherCall({ name, input, folder, output }, detailOf(input) || captionOf(part), error ?? reported);
}
