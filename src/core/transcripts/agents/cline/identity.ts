import { asText, textOfContent, type Json } from '../../../support/json';
import { environmentOf } from './environment';
import { requestOf } from './rounds';

export const CLINE = { id: 'cline', extensions: ['saoudrizwan.claude-dev'] };
export const ROO_CODE = {
  id: 'roo-code',
  extensions: ['rooveterinaryinc.roo-cline', 'rooveterinaryinc.roo-code-nightly'],
};

const ROO_ENVIRONMENT = /^(?:<slug>|# Current Workspace Directory \()/m;
const ROO_ENTRIES = new Set(['checkpoint_saved', 'condense_context', 'subtask_result']);

export function agentByPlace(path: string): string | undefined {
  const names = path.toLowerCase().split(/[\\/]/);
  return [CLINE, ROO_CODE].find(({ extensions }) => extensions.some((name) => names.includes(name)))?.id;
}

/** From the first record, of either file, that only one of the two would write. */
export function agentByContent(records: readonly Json[]): string | undefined {
  for (const record of records) {
    if ('conversationHistoryIndex' in record) return CLINE.id;
    const isRequest = record.say === 'api_req_started';
    if (ROO_ENTRIES.has(asText(record.say)) || (isRequest && asText(record.text).startsWith('{"apiProtocol"')))
      return ROO_CODE.id;
    const environment = environmentOf(isRequest ? requestOf(record) : textOfContent(record.content));
    if (environment) return ROO_ENVIRONMENT.test(environment) ? ROO_CODE.id : CLINE.id;
  }
  return undefined;
}
