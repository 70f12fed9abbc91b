import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Tokenizer } from '@huggingface/tokenizers';
import { env, InferenceSession, Tensor } from 'onnxruntime-web';
import { wasmPath } from '../support/built-files';
import { asObject } from '../support/json';
import { sha256Of } from '../text/sha256';
import { POOLING_FILE, WEIGHT_FILES, type Model } from './model';

export type Purpose = 'query' | 'passage';

/** The time grows faster than the length, and these models learnt from short texts. */
const MAX_TOKENS = 192;
const MAX_CHARACTERS = 2000;

function normalised(vector: Float32Array): Float32Array {
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length);
}

/** Loads a model into ONNX Runtime's WASM build. The function that it returns keeps its thread busy while it runs. */
export async function loadModel({
  name,
  folder,
  files,
}: Model): Promise<(text: string, purpose: Purpose) => Promise<Float32Array>> {
  const read = (file: string): Buffer => {
    const bytes = readFileSync(join(folder, file));
    if (sha256Of(bytes) !== files[file]) throw new Error(`${join(folder, file)} has changed or is damaged`);
    return bytes;
  };
  const json = (file: string): object => asObject(JSON.parse(read(file).toString()));
  const tokenizer = new Tokenizer(json('tokenizer.json'), json('tokenizer_config.json'));
  const usesFirstToken =
    POOLING_FILE in files ? asObject(json(POOLING_FILE)).pooling_mode_cls_token === true : /\bbge-/.test(name);
  // The E5 family learnt to tell the two apart by these words.
  const isPrefixed = /\be5-/.test(name);
  const fileOf = (ending: string): string => pathToFileURL(wasmPath(`ort-wasm-simd-threaded.${ending}`)).href;
  Object.assign(env.wasm, { numThreads: 1, wasmPaths: { mjs: fileOf('mjs'), wasm: fileOf('wasm') } });
  env.logLevel = 'fatal';
  const session = await InferenceSession.create(read(WEIGHT_FILES.find((file) => file in files) ?? ''), {
    logSeverityLevel: 4,
  });

  return async (text, purpose) => {
    const all = tokenizer.encode((isPrefixed ? `${purpose}: ` : '') + text.slice(0, MAX_CHARACTERS)).ids;
    const ids = all.length > MAX_TOKENS ? [...all.slice(0, MAX_TOKENS - 1), ...all.slice(-1)] : all;
    const inputs: Record<string, number[]> = { input_ids: ids, attention_mask: ids.map(() => 1) };
    const tensorOf = (input: string): Tensor =>
      new Tensor('int64', BigInt64Array.from(inputs[input] ?? ids.map(() => 0), BigInt), [1, ids.length]);
    const outputs = await session.run(Object.fromEntries(session.inputNames.map((input) => [input, tensorOf(input)])));
    const output = outputs.sentence_embedding ?? outputs.last_hidden_state ?? outputs.token_embeddings;
    if (!(output?.data instanceof Float32Array)) throw new Error('it is not a model that embeds sentences');
    const [values, size = 0] = [output.data, output.dims.at(-1)];
    const sum = values.slice(0, size);
    for (let at = size; !usesFirstToken && at < values.length; at++)
      sum[at % size] = (sum[at % size] ?? 0) + (values[at] ?? 0);
    return normalised(sum);
  };
}
