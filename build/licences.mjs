import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Gathers the licences of what the build bundles. */

const PACKAGE_FOLDER = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//;
const LICENCE_FILE = /^(?:licen[sc]e|copying|notice)/i;
/** A package under any other has to be looked at before it is shipped. */
const PERMISSIVE = new Set(['MIT', 'ISC', '0BSD', 'BSD-2-Clause', 'BSD-3-Clause', 'Apache-2.0', 'BlueOak-1.0.0']);

/** Compiled into WASM files whose packages do not carry their notices. All are under the MIT licence. */
const COMPILED_IN = {
  'tree-sitter': '2018-2024 Max Brunsfeld',
  'tree-sitter-bash': '2017 Max Brunsfeld',
  'tree-sitter-c-sharp': '2014-2023 Max Brunsfeld, Damien Guard, Amaan Qureshi, and contributors',
  'tree-sitter-cpp': '2014 Max Brunsfeld',
  'tree-sitter-go': '2014 Max Brunsfeld',
  'tree-sitter-java': '2017 Ayman Nadeem',
  'tree-sitter-javascript': '2014 Max Brunsfeld',
  'tree-sitter-php': '2017 Josh Vera, GitHub; 2019 Max Brunsfeld, Amaan Qureshi, Christian Frøystad, Caleb White',
  'tree-sitter-python': '2016 Max Brunsfeld',
  'tree-sitter-ruby': '2016 Rob Rix',
  'tree-sitter-rust': '2017 Maxim Sokolov',
  'tree-sitter-typescript': '2017 Max Brunsfeld',
  'ONNX Runtime':
    'Microsoft Corporation. For its own parts, see https://github.com/microsoft/onnxruntime/blob/main/ThirdPartyNotices.txt',
};

const MIT_TERMS = readFileSync('LICENSE', 'utf8').replace(/^[^]*?(?=Permission)/, '');
const mitNotice = (holder) => `Copyright (c) ${holder}\n\n${MIT_TERMS}`;
const section = (heading, text) => `${'='.repeat(80)}\n${heading}\n\n${text.trim()}\n`;

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  if (!PERMISSIVE.has(license)) throw new Error(`${name} is bundled, but its licence is ${license}.`);
  const texts = readdirSync(folder)
    .filter((file) => LICENCE_FILE.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8'));
  if (texts.length === 0 && license !== 'MIT') throw new Error(`${name} is bundled, but has no licence file.`);
  const declared = `By ${author?.name ?? author}. The package declares this licence, and has no file for it.\n\n${MIT_TERMS}`;
  return section(`${name} ${version} (${license})`, texts.join('\n') || declared);
}

/** `files` are all those that went into `dist/`. */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[1] ?? []));
  return [
    'Backstory bundles the following software.\n',
    ...[...folders].sort().map(noticeOf),
    ...Object.entries(COMPILED_IN).map(([name, holder]) => section(`${name} (MIT)`, mitNotice(holder))),
  ].join('\n');
}
