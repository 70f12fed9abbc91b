import { asText, tellingArgument } from '../../../support/json';
import { shellCall } from '../../common-tools';
import type { Happening } from '../../session';
import { refusalReason } from '../claude-code/prompts';
import { argumentsOf, type Call } from './calls';
import { attemptOf, type Attempt } from './edits';
import { fencesIn, unescaped } from './fences';
import { resultOf, type Result } from './results';

const SHELL = /^(?:Bash|Shell|shell|shell_command|exec_command|run_shell_command|run_in_terminal|run_terminal_c\w+)$/;
const PLAN_FILE = /\/\.(?:claude|cursor)\/plans\/[^/]+\.md$/;
const APPROVED_PLAN = /^## Approved Plan.*\n/m;
/** A command that failed with one of these did run, and may have written something first. */
const RAN = /^(?:Exit code|Process exited with code)/im;
const MAX_DETAIL = 300;

type Effects = Result & { happenings: Happening[] };

function shellEffects(agent: string, call: Call): Effects {
  const { summary, body } = call;
  const [fence] = fencesIn(body);
  const inline = body.slice(0, fence?.from).findIndex((line) => /^`.+`$/.test(line));
  const isFenced = inline < 0 && !summary.startsWith('`') && /^(?:bash|sh|shell)$/.test(fence?.language ?? '');
  const quoted = summary.startsWith('`') ? summary : (body[inline] ?? '');
  const shown = isFenced ? (fence?.text ?? '').replaceAll('\\```', '```') : quoted.slice(1, -1);
  const command = (agent === 'cursor' ? unescaped(shown) : shown) || asText(argumentsOf(call).command);
  const result = resultOf(call, isFenced ? fence?.to : inline + 1);
  const { error } = result;
  if (!command) return { ...result, happenings: [] };
  const folder = /^Directory: `(.+)`$/.exec(body[0] ?? '')?.[1] ?? '';
  // In the first layouts, a command without output may only have been suggested.
  const hasRun = error === undefined ? call.type !== '' || result.text !== undefined : RAN.test(error);
  const happenings = shellCall(command, folder, error, result.text);
  return { ...result, happenings: hasRun ? happenings : happenings.slice(0, 1) };
}

function editEffects({ name }: Call, { edits, text, error }: Attempt): Effects {
  const landed = error === undefined ? edits.filter(({ path }) => !PLAN_FILE.test(path)) : [];
  const detail = edits[0]?.path ?? '';
  return { text, error, happenings: landed.length > 0 ? landed : [{ kind: 'tool', name, detail, error }] };
}

function otherEffects(call: Call): Effects {
  const { name, summary, body } = call;
  const input = argumentsOf(call);
  const isQuestion = name === 'AskUserQuestion';
  const result = resultOf(
    call,
    body[0] === '**Input:**' || body[0] === 'Parameters:' ? undefined : fencesIn(body)[0]?.from,
  );
  const { text = '' } = result;
  // What a file that was read begins with says nothing about the call.
  const error = /^(?:Error|ERROR|Failed)\b/.test(text) && text.includes('\n') ? undefined : result.error;
  const plan = name === 'ExitPlanMode' ? text.split(APPROVED_PLAN)[1] : name === 'create_plan' && asText(input.plan);
  if (plan) return { text, happenings: [{ kind: 'plan', text: plan.trim(), approved: name === 'ExitPlanMode' }] };
  const answer = isQuestion ? body.findIndex((line) => line.startsWith('**Answer:** ')) : -1;
  if (answer >= 0) {
    const question = body
      .slice(0, answer)
      .flatMap((line) => /^\*\*(.+)\*\*/.exec(line)?.[1] ?? [])
      .join(' ');
    const said = body.slice(answer).join('\n').slice('**Answer:** '.length);
    return { text, happenings: [{ kind: 'answer', question, text: said }] };
  }
  const described = /^(?:```|\*\*|Parameters:|Result:)/.test(body[0] ?? '') || error ? '' : body[0];
  const detail = (unescaped(summary) || tellingArgument(input) || described || '').slice(0, MAX_DETAIL).trim();
  return { text: result.text, error, happenings: [{ kind: 'tool', name, detail, error }] };
}

/** Reads the calls of one session, in order. */
export class ToolReader {
  private readonly knownLines = new Map<string, Set<string>>();

  constructor(private readonly agent: string) {}

  /** `isLast` if nothing follows in the file, so that a call without a result may still be running. */
  read(call: Call, isLast: boolean): Happening[] {
    // The extension repeats each call as an empty element.
    if (!call.summary && call.body.length === 0) return [];
    const { text, error, happenings } = this.effectsOf(call);
    if (isLast && text === undefined && error === undefined) return [];
    const said = error && refusalReason(error);
    return said ? [...happenings, { kind: 'prompt', form: 'queued', text: said }] : happenings;
  }

  private effectsOf(call: Call): Effects {
    if (SHELL.test(call.name)) return shellEffects(this.agent, call);
    const attempt = attemptOf(this.agent, call, this.knownLines);
    return attempt ? editEffects(call, attempt) : otherEffects(call);
  }
}
