import * as v from 'valibot';
import { usageError } from '../errors';
import type { Memory } from '../memory';

/** A tool for agents. MCP and the editor's chat offer the same ones. */
export interface Tool {
  name: string;
  title: string;
  description: string;
  input: v.GenericSchema;
  /** An answer may have more fields. */
  output: v.ObjectSchema<v.ObjectEntries, undefined>;
  /** It adds a file to the repository. No tool changes or deletes one. */
  writes?: true;
  /** The most that its answer may have, as JSON. */
  maxCharacters?: number;
  /** `memory` is an agent's view. */
  run: (memory: Memory, input: unknown) => Promise<{ answer: object; brief?: string }>;
}

interface Definition<Input extends v.ObjectEntries, Output extends v.ObjectEntries, Answer> extends Omit<
  Tool,
  'input' | 'output' | 'run'
> {
  input: Input;
  output: Output;
  run: (memory: Memory, input: v.InferOutput<v.ObjectSchema<Input, undefined>>) => Promise<Answer>;
  /** The answer as a short text. Without this, the text is its JSON. */
  brief?: (answer: Answer) => string;
}

export const described = <Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.GenericSchema<v.InferInput<Schema>, v.InferOutput<Schema>> => v.pipe(schema, v.description(description));

export const countUpTo = (most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(most));

export const Text = v.string();
export const Maybe = v.optional(v.string());
export const TargetText = described(Text, 'FILE, FILE:LINE or FILE#SYMBOL, relative to the workspace or absolute');

export function defineTool<
  Input extends v.ObjectEntries,
  Output extends v.ObjectEntries,
  Answer extends object & v.InferInput<v.ObjectSchema<Output, undefined>>,
>({ run, brief, ...definition }: Definition<Input, Output, Answer>): Tool {
  const input = v.object(definition.input);
  const frame = {
    notice: v.optional(described(Text, 'How to treat the rest')),
    truncated: v.optional(described(v.boolean(), 'Long texts or lists were cut')),
    warning: Maybe,
  };
  return {
    ...definition,
    input,
    output: v.object({ ...frame, ...definition.output }),
    async run(memory, given) {
      const parsed = v.safeParse(input, given ?? {});
      if (!parsed.success)
        throw usageError(`${v.getDotPath(parsed.issues[0]) ?? 'The input'}: ${parsed.issues[0].message}.`);
      const answer = await run(memory, parsed.output);
      return { answer, brief: brief?.(answer) };
    },
  };
}
