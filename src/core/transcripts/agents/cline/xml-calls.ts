import type { Json } from '../../../support/json';

/** Before native tool calls, a model wrote them into its reply as elements, with no ids and no escaping. */

export const TOOL_NAMES = `access_mcp_resource act_mode_respond apply_diff apply_patch ask_followup_question
  attempt_completion browser_action codebase_search condense edit_file execute_command fetch_instructions
  insert_content list_code_definition_names list_files load_mcp_documentation new_rule new_task plan_mode_respond
  plan_mode_response read_file replace_in_file run_slash_command search_and_replace search_files search_replace
  summarize_task switch_mode update_todo_list use_mcp_tool use_skill use_subagents web_fetch web_search
  write_to_file`.split(/\s+/);

export interface Call {
  id?: string;
  name: string;
  input: Json;
}

/** A file's text may hold the very tag that ends it, so these run to the last one. */
const FREE_TEXT = new Set(['content', 'diff', 'args']);
const AGENT_NOTE = /\[Response interrupted by [^\]\n]{1,200}\]/g;

export function parametersOf(body: string): Record<string, string> {
  const parameters = new Map<string, string>();
  const tags = /<(\w{1,40})>/g;
  for (let tag = tags.exec(body); tag; tag = tags.exec(body)) {
    const name = tag[1] ?? '';
    const end = FREE_TEXT.has(name) ? body.lastIndexOf(`</${name}>`) : body.indexOf(`</${name}>`, tags.lastIndex);
    const value = body.slice(tags.lastIndex, end < tags.lastIndex ? undefined : end);
    parameters.set(name, FREE_TEXT.has(name) ? value.replace(/^\r?\n/, '') : value.trim());
    if (end < tags.lastIndex) break;
    tags.lastIndex = end;
  }
  return Object.fromEntries(parameters);
}

/** Parts a reply into what was said and what was called. Thinking is left out, and so is a call that breaks off. */
export function parseReply(text: string): { prose: string; calls: Call[] } {
  const opening = new RegExp(`<(thinking|think|${TOOL_NAMES.join('|')})>`, 'g');
  const neverClosed = new Set<string>();
  const calls: Call[] = [];
  let prose = '';
  let from = 0;
  for (let tag = opening.exec(text); tag; tag = opening.exec(text)) {
    const name = tag[1] ?? '';
    const isThinking = name.startsWith('think');
    const end = neverClosed.has(name) ? -1 : text.indexOf(`</${name}>`, tag.index);
    if (end < 0) neverClosed.add(name);
    if (end < 0 && (isThinking || text[tag.index - 1] === '`')) continue;
    prose += text.slice(from, tag.index);
    from = end < 0 ? text.length : end + name.length + '</>'.length;
    if (end >= 0 && !isThinking) calls.push({ name, input: parametersOf(text.slice(opening.lastIndex, end)) });
    opening.lastIndex = from;
  }
  const [said = ''] = (prose + text.slice(from)).split(/(?<!`)<think(?:ing)?>/, 1);
  return { prose: said.replace(AGENT_NOTE, '').trim(), calls };
}
