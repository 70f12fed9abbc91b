import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { newerFormatError, usageError } from '../errors';
import { bytesOf, removeFile, replaceFile, statOf, textOf } from '../support/files';
import { asObject, parseJson } from '../support/json';
import { sha256Of } from '../text/sha256';
import type { Environment } from '../transcripts/agent';
import { dataFolderOf } from '../workspace/data-folder';

const FORMAT = 1;

/** The quantised weights are a quarter of the size, and twice as fast in WASM. */
export const WEIGHT_FILES = ['onnx/model_quantized.onnx', 'onnx/model.onnx', 'model_quantized.onnx', 'model.onnx'];
export const TOKENIZER_FILES = ['tokenizer.json', 'tokenizer_config.json'];
export const POOLING_FILE = '1_Pooling/config.json';

const ModelSchema = v.object({
  /** On the hub, or a folder's path. */
  name: v.string(),
  folder: v.string(),
  /** Each file's SHA-256, as it was when the model was taken on. */
  files: v.record(v.string(), v.string()),
});
export type Model = v.InferOutput<typeof ModelSchema>;

export const modelsFolderOf = (env: Environment): string =>
  env.BACKSTORY_MODELS ? resolve(env.BACKSTORY_MODELS) : join(dataFolderOf(env), 'models');

/** The same for the same files, wherever they lie. Vectors are kept under it. */
export const identityOf = ({ files }: Model): string =>
  sha256Of(Buffer.from(Object.values(files).sort().join())).slice(0, 16);

/** Undefined if the folder lacks the weights or the tokenizer. */
export function modelIn(folder: string, name: string): Model | undefined {
  const has = (file: string): boolean => statOf(join(folder, file))?.isFile() ?? false;
  const weights = WEIGHT_FILES.find(has);
  if (!weights || !TOKENIZER_FILES.every(has)) return undefined;
  const files = [weights, ...TOKENIZER_FILES, ...[POOLING_FILE].filter(has)];
  const hashOf = (file: string): string => sha256Of(bytesOf(join(folder, file)) ?? Buffer.alloc(0));
  return { name, folder, files: Object.fromEntries(files.map((file) => [file, hashOf(file)])) };
}

export function localModel(folder: string): Model {
  const model = modelIn(folder, folder);
  if (model) return model;
  if (!statOf(folder)) throw usageError(`There is no folder ${folder}.`);
  throw usageError(
    `${folder} holds no model: it needs ${TOKENIZER_FILES.join(', ')} and model.onnx or onnx/model.onnx.`,
  );
}

/** Whether semantic search is on, and with which model. It is the user's choice for all workspaces. */
export class ModelChoice {
  private readonly path: string;

  constructor(env: Environment) {
    this.path = join(dataFolderOf(env), 'semantic.json');
  }

  get(): Model | undefined {
    const stored = statOf(this.path) && parseJson(textOf(this.path) ?? '');
    if (Number(asObject(stored).format) > FORMAT) throw newerFormatError(this.path);
    const parsed = v.safeParse(ModelSchema, stored);
    return parsed.success ? parsed.output : undefined;
  }

  set(model: Model | undefined): void {
    this.get();
    if (model) replaceFile(this.path, `${JSON.stringify({ format: FORMAT, ...model }, null, 2)}\n`, 'private');
    else removeFile(this.path);
  }
}
