import { basename, dirname, join } from 'node:path';
import { parseDocument } from 'yaml';
import { asObject, asText, type Json } from '../../../support/json';
import { normalizePath } from '../../../support/recorded-path';
import type { Source } from '../../agent';
import { sideText } from '../../side-file';
import type { SideFacts } from './event-log';

function parseYaml(text: string): Json {
  try {
    return asObject(parseDocument(text).toJS());
  } catch {
    return {};
  }
}

/** What the `workspace.yaml` beside a session's events says. Only it has the title. */
export function workspaceFileOf({ path, name }: Source): SideFacts {
  if (name !== 'events') return { folders: [] };
  const facts = parseYaml(sideText(join(dirname(path), 'workspace.yaml')) ?? '');
  return {
    session: basename(dirname(path)),
    folders: asText(facts.cwd) ? [normalizePath(asText(facts.cwd))] : [],
    title: { text: asText(facts.name) || asText(facts.summary), byUser: facts.user_named === true },
  };
}
