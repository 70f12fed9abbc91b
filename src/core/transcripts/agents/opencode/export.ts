import { asList, asObject, asText, isObject, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { RecordFormat } from '../../agent';
import type { SessionLog } from '../../session';
import { messageWithParts, typedMessage, type Message } from './messages';
import { factsOf, logOf } from './session-log';

const isExport = ({ info, messages }: Json): boolean =>
  asText(asObject(info).id).startsWith('ses_') && Array.isArray(messages);

const messageOf = (record: Json): Message[] =>
  isObject(record.info) ? messageWithParts(record.info, asList(record.parts).map(asObject)) : typedMessage(record);

/** What `opencode export` and `opencode session export` print. */
export const openCodeExport: RecordFormat = {
  recognises: isExport,

  placeOf({ info }) {
    const { directory } = factsOf(asObject(info));
    return directory ? { folder: normalizePath(directory) } : undefined;
  },

  createReader(source) {
    const logs: SessionLog[] = [];
    return {
      read(record) {
        if (!isExport(record)) return;
        const messages = asList(record.messages).map(asObject).flatMap(messageOf);
        logs.push(logOf(factsOf(asObject(record.info)), messages, source));
      },
      finish: () => logs,
    };
  },
};
