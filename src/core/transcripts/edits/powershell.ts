import { argumentsOf, isOperator, pipelinesOf, type Token } from './powershell-syntax';
import { MAX_COMMAND, type SimpleCommand } from './shell-syntax';

/** Works out which text a PowerShell script puts into which file. Nothing is run. */

/** What an expression yields, as far as the script spells it out. */
type Value = Pick<SimpleCommand, 'input' | 'replacements'>;

const WRITING_CMDLET = /^(?:(?:set|add)-content|sc|ac|out-file|new-item|ni)$/i;
const WRITING_METHOD = /^\[(?:System\.)?IO\.File\]::(Write|Append)All(?:Text|Lines)$/i;
const MAX_REPLACEMENTS = 100;
const SH_NAMES: Record<string, string> = { 'set-location': 'cd', sl: 'cd', 'move-item': 'mv', move: 'mv' };

/** Takes a script's pipelines in order, and keeps what its variables hold. */
class Interpreter {
  private readonly variables = new Map<string, Value>();

  commandsOf(stages: readonly Token[][]): SimpleCommand[] {
    const [[target, equals, ...expression] = [], ...later] = stages;
    if (target?.value.startsWith('$') && isOperator(equals, /=/)) {
      this.variables.set(target.value.toLowerCase(), this.valueOf([expression, ...later].flat()));
      return [];
    }
    let piped: Value = {};
    return stages.flatMap((stage) => {
      const redirect = stage.findIndex((token) => isOperator(token, /^[1*]?>>?$/));
      const own = redirect < 0 ? stage : stage.slice(0, redirect);
      const command = this.writeIn(own, piped) ?? this.callIn(own, piped);
      const value = this.valueOf(own);
      piped = value.input === undefined && !value.replacements ? {} : value;
      const path = redirect < 0 ? undefined : this.textOf(stage[redirect + 1]);
      if (path !== undefined) return [written(path, piped, stage[redirect]?.value.endsWith('>>'))];
      return command.words.length > 0 ? [command] : [];
    });
  }

  private textOf(token: Token | undefined): string | undefined {
    if (token?.kind === 'word' && token.value.startsWith('$'))
      return this.variables.get(token.value.toLowerCase())?.input;
    return token?.kind === 'operator' ? undefined : token?.value;
  }

  private valueOf(tokens: readonly Token[]): Value {
    const parts = tokens.filter(
      (token) => token.kind !== 'operator' && !(token.kind === 'word' && token.value === '@'),
    );
    const inherited = parts.flatMap(
      ({ value }) => this.variables.get(value.toLowerCase().replace(/\.replace$/, ''))?.replacements ?? [],
    );
    const own = parts.flatMap(({ kind, value }, at): [string, string][] => {
      const [before, after] = [this.textOf(parts[at + 1]), this.textOf(parts[at + 2])];
      if (kind !== 'word' || !/(?:^-[ci]?|\.)replace$/i.test(value) || before === undefined || after === undefined)
        return [];
      // The operator takes a regular expression, and the method plain text.
      return [[value.startsWith('-') ? before.replace(/\\(\W)/g, '$1') : before, after]];
    });
    if (inherited.length + own.length > 0) return { replacements: [...inherited, ...own].slice(-MAX_REPLACEMENTS) };
    const isEcho = parts[0]?.kind === 'word' && /^(?:echo|write-output)$/i.test(parts[0].value);
    const texts = (isEcho ? parts.slice(1) : parts).map((part) =>
      isEcho || part.kind === 'text' || part.value.startsWith('$') ? this.textOf(part) : undefined,
    );
    const input = texts.length > 0 && !texts.includes(undefined) ? texts.join('\n') : undefined;
    return input !== undefined && input.length <= MAX_COMMAND ? { input } : {};
  }

  private writeIn(stage: readonly Token[], piped: Value): SimpleCommand | undefined {
    const [name, args] = [stage[0]?.kind === 'word' ? stage[0].value : '', stage.slice(1)];
    const method = WRITING_METHOD.exec(name)?.[1];
    if (method) {
      const comma = args.findIndex((token) => isOperator(token, /,/));
      const content = args.slice(comma + 1);
      const encoding = content.findIndex(({ kind, value }) => kind === 'word' && /encoding|utf8/i.test(value));
      const path = this.textOf(args.slice(0, comma).findLast(({ kind }) => kind !== 'operator'));
      const value = this.valueOf(content.slice(0, encoding < 0 ? undefined : encoding));
      return path === undefined ? undefined : written(path, value, /append/i.test(method));
    }
    if (!WRITING_CMDLET.test(name)) return undefined;
    const { named, positional } = argumentsOf(args);
    const path = this.textOf(
      (named.get('-path') ?? named.get('-literalpath') ?? named.get('-filepath') ?? positional.shift())?.[0],
    );
    const given =
      named.get('-value') ?? named.get('-inputobject') ?? (/^out-file$/i.test(name) ? undefined : positional[0]);
    const appends = /^a/i.test(name) || named.has('-append');
    return path === undefined ? undefined : written(path, given ? this.valueOf(given) : piped, appends);
  }

  /** Another program, or a cmdlet that `sh` has under another name. */
  private callIn(stage: readonly Token[], { input }: Value): SimpleCommand {
    if (stage[0]?.kind !== 'word' || stage[0].value.startsWith('$')) return { words: [] };
    const [program = '', ...args] = stage.flatMap((token) =>
      token.kind === 'operator' ? [] : (this.textOf(token) ?? token.value),
    );
    const name = SH_NAMES[program.toLowerCase()];
    const words = name
      ? [name, ...args.filter((arg) => !arg.startsWith('-')).map((arg) => arg.replaceAll('\\', '/'))]
      : [program, ...args];
    return { words, input };
  }
}

const written = (path: string, value: Value, append = false): SimpleCommand => ({
  words: ['cat'],
  ...value,
  output: { path, append },
});

/** A script as the `sh` commands that would do the same to files, so that one reading of edits serves both. */
export function parsePowerShell(source: string): SimpleCommand[] {
  const interpreter = new Interpreter();
  return source.length > MAX_COMMAND ? [] : pipelinesOf(source).flatMap((stages) => interpreter.commandsOf(stages));
}
