import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { redact } from '../../src/core/privacy/redact';
import { filesUnder, inSandbox } from '../support/sandbox';

const VALUE = 'q7Zx9Lm2Vb4Nc8Rt1Yw5';

/** Put together here, so that no scanner takes this file for a leak. */
const SECRETS = [
  `DATABASE_PASSWORD=${VALUE}`,
  `export STRIPE_SECRET_KEY="${VALUE}"`,
  `{"apiKey": "${VALUE}"}`,
  `client_secret: '${VALUE}'`,
  `password: ${VALUE}`,
  `Authorization: Bearer ${VALUE}`,
  `postgres://app:${VALUE}@db.example.invalid/app`,
  `curl -u admin:${VALUE} example.invalid`,
  `deploy --token ${VALUE}`,
  ['BEGIN', 'END'].map((edge) => `-----${edge} RSA PRIVATE KEY-----`).join(`\n${VALUE}\n`),
  ...['ghp_', 'sk-ant-', 'sk_live_', 'xoxb-', 'glpat-'].map((prefix) => `use ${prefix}${VALUE}`),
  ...['cfk_', 'vcp_', 'pul-', 'figd_'].map((prefix) => `"created:\\n${prefix}${VALUE.repeat(3)}"`),
  `datadog = "${VALUE}"`,
  `setenv("MAPS_KEY", "${VALUE}")`,
  `<apiToken>\n  ${VALUE}\n</apiToken>`,
  `DEPLOY_TOKEN ?= ${VALUE}`,
  `curl -H "Authorization: ${VALUE}" example.invalid`,
  `kind: Secret\ndata:\n  database: ${VALUE}`,
  `{"data": {"database": "${VALUE}"}, "kind": "Secret"}`,
  `<add key="ClearTextPassword" value="${VALUE}" />`,
  `<private>ask about ${VALUE}</private>`,
];

const INNOCENT = [
  'token = getToken()',
  'password: options.password',
  'const secret = process.env.SECRET;',
  'password: string;',
  'API_KEY=${API_KEY}',
  'API_KEY=[redacted]',
  'commit 3f786850e387550fdab836ed7e6dc881de23001b',
  'id 123e4567-e89b-12d3-a456-426614174000',
  'key: ed25519.PublicKey',
  'const apiModel = "claude-3-5-sonnet-20241022"',
  'keys = ["token", "refresh_token_expires_in"]',
  'api: https://example.invalid/v2/a1b2c3d4e5f6a7b8',
  'author: 3f786850e387550fdab836ed7e6dc881de23001b',
  'return s.resolveBase64EncodedName(x)',
  'the bearer of bad news',
  'wrap it in `<private>` tags',
];

describe('Redaction', () => {
  for (const text of SECRETS) {
    it(`removes the secret from ${text.replace(VALUE, '…').split('\n', 1).join('')}`, () => {
      assert.doesNotMatch(redact(text), new RegExp(VALUE));
      assert.equal(redact(text).split('\n').length, text.split('\n').length);
    });
  }

  for (const text of INNOCENT) it(`leaves alone ${text}`, () => assert.equal(redact(text), text));

  it('hides nested private spans, and the rest of the text after one that is never closed', () => {
    assert.equal(redact('a <private>b <private>c</private> d</private> e <private>f'), 'a [private] e [private]');
  });

  it(
    'lets no secret of a prompt, reply, command, edit, error, title or note reach a stored byte or an answer',
    inSandbox(async (project, sandbox) => {
      const all = SECRETS.join('\n');
      const code = `export function connect() {\n  const apiKey = "${VALUE}";\n  return openConnection(apiKey);\n}\n`;
      const script = project.claude().title(all).user(all).say(all).write('db.js', code).write('.env', all);
      for (const secret of SECRETS) script.shell(secret, secret);
      const memory = await sandbox.imported(project);
      const target = { path: 'db.js', symbol: 'connect' };
      await memory.notes.record(target, { title: `password: "${VALUE}"`, why: all });
      project.commit(all);

      const files = [...filesUnder((await memory.status()).store), ...filesUnder(project.path('.backstory'))];
      const stored = files.map((file) =>
        file.endsWith('.gz') ? gunzipSync(fs.readFileSync(file)) : fs.readFileSync(file),
      );
      const history = await memory.history(target);
      const found = await memory.search({ query: 'password key token connect', limit: 50 });
      const answers = JSON.stringify([history, found, await memory.card(target), await memory.show(script.id)]);
      assert.deepEqual(history.events.map(({ type }) => type).sort(), ['commit', 'created', 'note']);
      const everything = Buffer.concat(stored).toString('latin1') + answers;
      assert.deepEqual(everything.match(new RegExp(`.{0,60}${VALUE.slice(0, 8)}`, 'gi')), null);
      assert.equal((await memory.why(target)).origin?.lines, 4);
    }),
  );
});
