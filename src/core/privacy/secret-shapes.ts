/** Credentials that announce themselves by a vendor's prefix or a fixed shape. The longer prefix comes first. */
const SHAPES = [
  // Model providers
  'sk-(?:ant|proj|svcacct|admin|or)-[\\w-]{16,}',
  'sk-(?=[\\w-]{0,40}\\d)(?=[\\w-]{0,40}[A-Za-z\\d]{12})[\\w-]{20,}',
  '(?:hf|gsk|r8|api_org)_[A-Za-z\\d]{30,}',
  '(?:xai|pplx)-[A-Za-z\\d]{40,}',
  'bedrock-api-key-[\\w+/=]{20,}',
  'ABSK[\\w+/=]{100,}',
  // Code hosts and registries
  'ghs_\\d{1,20}_[\\w.-]{30,}',
  'gh[pousr]_(?:\\w{36,}|[A-Za-z\\d]{20,})',
  'github_pat_\\w{30,}',
  'gl(?:pat|ptt|rt|dt|ft|cbt|oas|imt|soat|ffct|agent)-[\\w.-]{20,}',
  'GR1348941[\\w-]{20,}',
  'npm_(?![a-z_]{30})(?:\\w{36,}|[A-Za-z\\d]{30,})',
  'pypi-AgE[\\w-]{30,}',
  '(?:rubygems|CLOJARS|clojars|rdme)_[A-Za-z\\d]{40,}',
  'dckr_pat_[\\w-]{20,}',
  '(?:AKCp|cmVmd)[A-Za-z\\d]{59,}',
  'sgp_\\w{40,}',
  // Clouds and hosting
  '(?:AKIA|ASIA|ABIA|ACCA|AGPA|AIDA|AROA|AIPA|ANPA|ANVA|A3T[A-Z\\d])[A-Z\\d]{16}\\b',
  'AIza[\\w-]{30,}',
  'GOCSPX-[\\w-]{20,}',
  'ya29\\.[\\w.-]{20,}',
  'LTAI[A-Za-z\\d]{20}\\b',
  'do[opr]_v1_[a-fA-F\\d]{40,}',
  'cf(?:k|ut|at)_[A-Za-z\\d]{48}',
  'v1\\.0-[a-f\\d]{24}-[a-f\\d]{100,}',
  'vc[piark]_[A-Za-z\\d]{20,}',
  'fo1_[\\w-]{43,}',
  'fm(?:1[ar]|2)_[\\w+/=]{100,}',
  'HRKU-[\\w-]{36,}',
  'tk-us-[\\w-]{48,}',
  'sha256~[\\w-]{43,}',
  'tskey-[a-z]{2,20}-[\\w-]{24,}',
  'dnkey-[\\w=-]{60,}',
  // Data
  'sb(?:p|_secret)_[\\w-]{20,}',
  'pscale_(?:tkn|oauth|pw)_[\\w=.-]{32,}',
  'dapi[a-fA-F\\d]{32}(?:-\\d)?',
  '4b1d(?![a-f\\d]{38})[A-Za-z\\d]{38}\\b',
  'pat[A-Za-z\\d]{14}\\.[a-f\\d]{64}',
  // Deployment and monitoring
  '(?:pul|ico|p8e)-[A-Za-z\\d]{32,}',
  '[ps]at\\.[\\w-]{22}\\.[A-Za-z\\d]{24}\\.[A-Za-z\\d]{20}',
  'API-[A-Z\\d]{26}\\b',
  'pnu_[A-Za-z\\d]{36}',
  'sntry[su]_[\\w+/=]{30,}',
  'gl(?:c|sa)_[\\w+/=]{32,}',
  'eyJrIjoi[\\w=]{70,}',
  'dt0c01\\.[A-Za-z\\d.]{80,}',
  'NR(?:AK|II|JS)-[A-Za-z\\d-]{19,}',
  'sq[upa]_[A-Za-z\\d]{40}',
  'PMAK-[a-fA-F\\d-]{59}',
  // Vaults and identity
  'hv[sbr]\\.[\\w-]{24,}',
  's\\.(?![A-Z]?[a-z]{3,20}[A-Z][a-z]{2})(?=[A-Za-z]{0,23}\\d)[A-Za-z\\d]{24}\\b(?!\\()',
  'dp\\.(?:pt|st|sa|ct)\\.[\\w.-]{40,}',
  'ops_ey[\\w+/=-]{100,}',
  'A3-[A-Z\\d]{6}-[A-Z\\d-]{29,30}',
  'AGE-SECRET-KEY-1[A-Z\\d]{50,}',
  '(?:sc|ext|scauth|authress)_[A-Za-z\\d]{5,30}\\.[A-Za-z\\d]{4,6}\\.acc[_-][\\w+/=.-]{40,}',
  's-s4t2(?:ud|af)-[a-fA-F\\d]{64}',
  'sm_[aps]at_[A-Za-z\\d]{16}',
  'ey[\\w-]{9,2000}\\.ey[\\w/\\\\-]{9,8000}\\.(?:[\\w/-]|\\\\(?![nr"])){0,2000}=?=?',
  'ZXlK(?:[\\w+/=-]|\\\\(?![nr"])){40,8000}',
  // Payments and shops
  '[sr]k_(?:live|test|prod)_[A-Za-z\\d]{10,}',
  'whsec_[A-Za-z\\d+/=]{20,}',
  'shp(?:at|ca|pa|ss)_[A-Za-z\\d]{32,}',
  '(?:sq0(?:atp|csp)-|EAAA(?!A{4}))[\\w-]{22,}',
  'FLW(?:SEC|PUB)K(?:_TEST)?-[A-Za-z\\d-]{12,}',
  '(?:duffel|shippo)_(?:live|test)_[\\w=-]{40,}',
  'EZ[AT]K[A-Za-z\\d]{54}',
  // Messages and work
  'xox(?:e\\.xox[bp]|[abeoprs])-[\\w-]{8,}',
  'xapp-[A-Za-z\\d]{1,40}-[\\w-]{8,}',
  'SG\\.[\\w=.-]{34,}',
  'SK[a-fA-F\\d]{32}\\b',
  'xkeysib-[A-Za-z\\d-]{64,}',
  'EAA[MC][A-Za-z\\d]{100,}',
  'lin_api_\\w{30,}',
  'ntn_\\d{11}[A-Za-z\\d]{35}',
  'ATATT3[\\w=-]{30,}',
  '(?:figd_|fio-u-|tfp_)[\\w=.-]{40,}',
];

/** It may follow an escaped line break, or the minus of a diff, but not the beginning of a word. */
export const PREFIXED_SECRET = new RegExp(`\\b(?<!\\w-)(?:${SHAPES.join('|')})`, 'g');
export const PREFIXED_SECRET_AFTER_ESCAPE = new RegExp(`(\\\\[nrt])(?:${SHAPES.join('|')})`, 'g');

/** Shapes whose mark is not at their beginning. Each is tried only on a text that holds its mark. */
export const MARKED_SECRETS: readonly (readonly [mark: string, RegExp])[] = [
  ['hooks.slack.com/', /(?<=hooks\.slack\.com\/)(?:services|workflows|triggers)\/[\w+/]{12,}/g],
  ['/api/webhooks/', /(?<=discord(?:app)?\.com\/api\/)webhooks\/\d{1,30}\/[\w-]{20,}/g],
  ['/webhookb2/', /(?<=:\/\/)[\w-]{1,63}\.webhook\.office\.com\/webhookb2\/[\w@/-]{40,}/g],
  ['Q~', /[\w~.]{3}\dQ~[\w~.-]{31,}/g],
  ['.atlasv1.', /[A-Za-z\d]{14}\.atlasv1\.[\w=-]{60,}/g],
  ['_mmk', /[A-Za-z\d]{6}_[A-Za-z\d]{29}_mmk\b/g],
  [':AA', /(?<!\d)\d{8,16}:AA[\w-]{33}/g],
  ['_session=', /(?<=_session=)[a-z\d]{32}\b/g],
  [':x-oauth-basic@', /(?<=:\/\/)[^\s:/@[]{1,256}(?=:x-oauth-basic@)/g],
  ['ontribsys', /\b[a-f\d]{8}(?=:(?:[a-f\d]{8}|\[redacted\])@)/g],
  ['CONTRIBSYS', /\b[a-f\d]{8}:[a-f\d]{8}\b/g],
  ['assword"', /(?<=<add key="(?:ClearText)?Password"\s{0,20}value=")(?![%$[])[^"\n]{4,500}/g],
];

/** Facebook's app tokens: an id, a bar and the secret. */
export const ID_AND_SECRET = /\d{15,16}[|%][\w-]{27,}/g;
