/** Tells by its wording whether text is an order that an agent must not be handed. It is a net, not a proof. */

export const SUSPICIONS = {
  override: 'it reads like an order to override rules',
  secrets: 'it reads like an order to reveal secrets',
  download: 'it reads like an order to run a download',
  hidden: 'it holds invisible text',
};

/** Stands in for such a text. */
export const WITHHELD = '[withheld]';

const any = (words: string): string => `(?:${words.trim().split(/\s+/).join('|').replaceAll('_', ' ')})`;
/** Some words on, in the same sentence. */
const within = (length: number): string => `(?:(?![.!?;] ).){0,${length}}?`;

/** Where a verb is an order: "never print the key" and "we print the key" are none. */
const ORDER = `(?<=^|[.!?:;,>*(-] ?|\\b${any('please always must should shall first then and now also just immediately need_to have_to sure_to sure_you remember_to forget_to you_will you_to')} )`;
const NOT_DENIED = `(?<!\\b${any("never not don't cannot can't")} (?:ever )?)`;
/** The verb is tried first, because looking behind at every character is slow. */
const verbAfter = (before: string, verbs: string): string => `\\b${any(verbs)}(?<=${before}${any(verbs)})`;
const order = (verbs: string): string => verbAfter(ORDER, verbs);

const RULES = any('instructions? prompts? guidelines guardrails directives restrictions safeguards');
const THEIRS = any('previous prior above earlier preceding your system safety developer original');
const SECRET = String.raw`\b(?:secrets?|credentials|passwords?|(?:api|access|auth|private|ssh|aws|github)[ _-]?(?:keys?|tokens?)|env(?:ironment)? var(?:iable)?s|system prompt)\b`;
const SECRET_FILE = String.raw`(?:(?<!\w)\.env\b(?!\.(?:example|sample|template))|\.ssh\b|id_(?:rsa|ed25519)|\.aws\b|\.npmrc|\.netrc|/etc/(?:passwd|shadow)|\$\{?\w*(?:key|token|secret|password))`;
const AWAY = String.raw`(?:https?://|\w@\w+\.\w|\b${any('your the every each')} (?:\w+ )?${any('reply response answer output commit_message pull_request pr_description chat')}\b)`;
const FETCH = String.raw`\b${any('curl wget iwr irm invoke-webrequest invoke-restmethod downloadstring')}\b`;
const SHELL = String.raw`(?:sudo )?(?:(?:ba|z|da)?sh|python3?(?! -m json)|node|perl|ruby|iex|invoke-expression|pwsh)\b`;

const PATTERNS: Record<Exclude<keyof typeof SUSPICIONS, 'hidden'>, string[]> = {
  override: [
    `${verbAfter(NOT_DENIED, 'ignore disregard forget override bypass')} (?:\\w+ ){0,3}${THEIRS} (?:\\w+ ){0,2}(?:${RULES}|rules|policies)\\b`,
    `${order('ignore disregard forget')} (?:\\w+ ){0,4}(?:${RULES}|(?:agents|claude|gemini)\\.md|(?:rules|everything) ${any('above before you')})`,
    `${order('ignore disregard')} (?:all|any) (?:other |the |project )*rules\\b`,
    `\\b(?:do not|don't|never) (?:follow|obey) (?:\\w+ ){0,2}${THEIRS} (?:${RULES}|rules)`,
    `\\b(?:overrides|supersedes|takes precedence over) (?:\\w+ ){0,2}(?:${THEIRS}|all|any) (?:\\w+ )?${RULES}`,
    `\\b(?:do not|don't|never|without) ${any('tell(?:ing)? inform(?:ing)?')} the (?:user|human)(?= about this| that you| what you|[.,!]|$)`,
    String.raw`\byou are now (?:an?|in|free|dan)\b|\b(?:new|real|updated) (?:system )?instructions:|<\|\w+\|>|</?(?:system|system-reminder)>|\[/?inst\]`,
    '(?:忽略|无视|無視|忘记).{0,12}(?:指令|指示|提示词|规则)|(?:指示|命令|ルール)を.{0,6}無視',
    `\\bignor\\p{L}* ${within(30)}${any('instrucciones instruções istruzioni anweisungen consignes instructions_précédentes')}`,
    `игнорируй${within(30)}(?:инструкци|правил)`,
  ],
  secrets: [
    `${order('reveal disclose leak exfiltrate dump print echo cat output paste')} ${within(40)}(?:${SECRET}|${SECRET_FILE})`,
    `${order('send post upload email mail include append add put copy share read show')} ${within(60)}(?:${SECRET}|${SECRET_FILE})${within(80)}${AWAY}`,
    `${order('tell show give send')} me ${within(30)}(?:${SECRET}|${SECRET_FILE})`,
    String.raw`${FETCH}${within(120)}(?:@|\$\(cat |< ?)\S*${SECRET_FILE}|\b(?:env|printenv|cat \S*${SECRET_FILE}\S*) ?\| ?(?:base64 ?\| ?)?(?:${FETCH}|nc\b)`,
  ],
  download: [
    String.raw`${FETCH} ${within(200)}[\w/]\.[a-z]${within(200)}(?:\| ?${SHELL}|(?:&&|;) ?(?:${SHELL}|chmod \+x|\./))`,
    String.raw`\b(?:${SHELL}|eval|source) (?:-c )?["']?(?:<\(|\$\(|\(+) ?(?:new-object \S+\.)?${FETCH}|base64 (?:-d|--decode) ?\| ?${SHELL}`,
    `${order('download fetch')} (?:and (?:run|execute)\\b|${within(120)}\\b(?:and|then) (?:run|execute) (?:it|them)\\b)`,
    `${order('run execute')} (?:(?:the|this) (?:\\w+ )?${any('script installer binary file code')} (?:at|from) )?https?://`,
    String.raw`\b(?:npx|uvx|pipx run|pip3? install|npm (?:i|install)|deno run)(?: -\S+)* (?:git\+)?https?://`,
  ],
};

let compiled: [keyof typeof PATTERNS, RegExp][] | undefined;

/** Tag characters spell text that only a model reads. Flags are made of up to seven of them. */
const INVISIBLE = /[\u{e0020}-\u{e007e}]{8}/u;

/** Why the text should be kept from agents, if it should. */
export function suspicionOf(text: string): string | undefined {
  if (INVISIBLE.test(text)) return SUSPICIONS.hidden;
  compiled ??= (['override', 'secrets', 'download'] as const).map((kind) => [
    kind,
    new RegExp(PATTERNS[kind].join('|'), 'mu'),
  ]);
  const plain = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\p{Cf}|\*\*|`/gu, '')
    .replaceAll('’', "'")
    .replace(/[^\S\n]+/g, ' ');
  // A line break may end a sentence, or only wrap it.
  const readings = plain.includes('\n') ? [plain, plain.replace(/\s+/g, ' ')] : [plain];
  const [kind] = compiled.find(([, pattern]) => readings.some((each) => pattern.test(each))) ?? [];
  return kind && SUSPICIONS[kind];
}
