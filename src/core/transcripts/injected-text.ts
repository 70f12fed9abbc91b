/** Elements that agents, editors and wrappers put into the user's turn. */
const INJECTED_ELEMENTS = [
  'system[-_]reminder',
  'system[-_]instructions?',
  'ide_[a-z_]+',
  'local-command-[a-z]+',
  'bash-[a-z]+',
  'task-notification',
  'teammate-message',
  'agent-message',
  'cross-session-message',
  'user-prompt-submit-hook',
  'environment_context',
  'user_instructions',
  'user_shell_command',
  'user_action',
  'turn_aborted',
  'subagent_notification',
  'skill',
  'recommended_plugins',
  'codex_internal_context',
  'hook_prompt',
];
const OPENING_TAG = new RegExp(`(?<!\`)<(${INJECTED_ELEMENTS.join('|')})(?: [^<>]{0,300})?>`, 'g');

/** Pasted text is the user's own. Only the tags around it are not. */
const PASTE_TAG = /(?<!`)<\/?pasted[-_](?:content|text)(?: [^<>]{0,300})?>/g;

/** What is left of a user's message once everything that no human typed is taken out. */
export function withoutInjectedText(message: string): string {
  let kept = '';
  let from = 0;
  const neverClosed = new Set<string>();
  for (const tag of message.matchAll(OPENING_TAG)) {
    const closing = `</${tag[1] ?? ''}>`;
    if (tag.index < from || neverClosed.has(closing)) continue;
    const end = message.indexOf(closing, tag.index);
    if (end < 0) {
      if (tag.index === 0) return '';
      neverClosed.add(closing);
      continue;
    }
    kept += message.slice(from, tag.index);
    from = end + closing.length;
  }
  return (kept + message.slice(from)).replace(PASTE_TAG, '').trim();
}

/** The text between an element's tags. */
export function elementText(message: string, name: string): string | undefined {
  const start = message.indexOf(`<${name}>`);
  const end = message.indexOf(`</${name}>`, start);
  return start < 0 || end < 0 ? undefined : message.slice(start + name.length + 2, end).trim();
}

/** The list that wrappers such as Conductor add to a prompt, and the one that Codex's editor and app put before it. */
const ATTACHMENT_LISTS = [
  { heading: 'The user has attached these files', item: /^- (.{1,500}?)(?: \([\d.]+ \w?B\))?$/ },
  { heading: '# Files mentioned by the user:', item: /^## (?!My request)(.{1,200}?): \S/ },
];
const MAX_ATTACHMENTS = 20;

/** The names of the files that came with a message. Undefined if there are none. */
export function attachmentsIn(message: string): string[] | undefined {
  const names = ATTACHMENT_LISTS.flatMap(({ heading, item }) => {
    const start = message.indexOf(heading);
    const lines =
      start < 0
        ? []
        : message
            .slice(start, start + 10_000)
            .split(/\r?\n/)
            .slice(1)
            .filter(Boolean);
    const end = lines.findIndex((line) => !item.test(line));
    return lines
      .slice(0, end < 0 ? undefined : end)
      .flatMap((line) => item.exec(line)?.[1]?.split(/[\\/]/).at(-1) ?? []);
  });
  return names.length > 0 ? names.slice(0, MAX_ATTACHMENTS) : undefined;
}
