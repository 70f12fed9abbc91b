import { causeOf, usageError } from '../errors';
import { redact } from '../privacy/redact';
import { asList, asObject, asText, parseJson, textOfContent } from '../support/json';
import { clip, oneLine } from '../text/excerpt';
import { MAX_ANSWER_BYTES } from './program';

/** Asks a server that speaks OpenAI's chat completions, as Ollama, LM Studio and llama.cpp do. */

const MAX_MESSAGE = 300;

/** Takes a server's bare address, the base that ends in /v1, or the whole endpoint. */
export function endpointOf(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
    throw usageError("The model server's address must be like http://localhost:11434/v1, with no password in it.");
  const base = url.pathname.replace(/\/+$/, '').replace(/\/chat\/completions$/, '');
  url.pathname = `${base || '/v1'}/chat/completions`;
  return url;
}

async function bodyOf({ body }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_ANSWER_BYTES) throw new Error('its answer is longer than 1 MB');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export async function askServer(
  { url, model, key }: { url: string; model: string; key?: string },
  prompt: string,
  signal: AbortSignal,
): Promise<string> {
  const endpoint = endpointOf(url);
  const response = await fetch(endpoint, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key.trim()}` }) },
    body: JSON.stringify({ model, messages: [{ role: 'user', content: prompt }], stream: false }),
    // The user agreed to this server, and not to one that it names.
    redirect: 'manual',
    signal,
  }).catch((error: unknown) => {
    const cause = error instanceof Error && error.cause ? causeOf(error.cause) : '';
    throw new Error(`${endpoint.origin} cannot be reached${cause && ` (${cause})`}`);
  });
  const body = await bodyOf(response);
  const { choices, error } = asObject(parseJson(body));
  if (!response.ok) {
    const message = asText(asObject(error).message) || asText(error) || body;
    const said = clip(oneLine(redact(key ? message.replaceAll(key, '…') : message)), MAX_MESSAGE);
    throw new Error(`${endpoint.origin} answered with status ${response.status}${said && `: ${said}`}`);
  }
  const [choice] = asList(choices);
  if (!choice) throw new Error(`what ${endpoint.origin} answered is no chat completion`);
  return textOfContent(asObject(asObject(choice).message).content);
}
