/** Secrets that are known by what stands around them. */

/** The body may hold real or escaped line breaks, and may have been cut off before its footer. */
export const PRIVATE_KEY_BLOCK =
  /-----BEGIN[A-Z\d _-]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:(?:[^-]|-(?!----)){0,20000}-----END[A-Z\d _-]{0,50}?-----|(?:(?:\s|\\[nr]){1,20}[A-Za-z\d+/=]{16,200}){0,200})/g;

export const AUTHORIZATION =
  /\b((?:bearer|authorization["']?[:=] ?["']?(?:basic|(?:api-)?token)) {1,4})([\w.~+/@-]{8,}=*)/gi;

export const URL_PASSWORD = /(:\/\/[^\s:/@"'`]{0,200}:)([^\s/"'`]{1,256})(?=@[\w[])/g;

export const USER_FLAG =
  /(\bcurl\b(?:[^\n]|(?<=\\)\n){0,300}?\s(?:-u|--user)[ =]["']?[^\s:"']{0,100}:)([^\s"']{1,200})/g;

const SECRET_NAME =
  '(?:pass(?:word|wd|phrase)|[_.]pass|_pwd|secret|token|credentials?|(?:api|access|secret|private|account|auth|signing|encryption|license|master|client|service|app|role)[_-]?key|secret_key_base|_auth)';
const QUOTED_VALUE = '\\\\"[^"\\\\\\n]{1,500}\\\\"|"(?:[^"\\\\\\n]|\\\\.){1,500}"|\'[^\'\\n]{1,500}\'';

/** Groups: the name with its operator, the operator alone, the value. */
export const SECRET_ASSIGNMENT = new RegExp(
  `(${SECRET_NAME}(?:\\\\?["']\\]?)?((?:: ?| )(?:string|str) = |[ \\t]{0,20}(?::{1,3}=|[?.]=|=>|=(?!=)|:(?!:))[ \\t]{0,20}))(${QUOTED_VALUE}|[^\\s"'\`\\\\]{1,500})`,
  'gi',
);

export const SECRET_FLAG = new RegExp(`(--[a-z-]{0,30}${SECRET_NAME}( ))(${QUOTED_VALUE}|[^\\s"'\`\\\\]{1,500})`, 'g');

/** Any long word after any operator of any language, a tag or a comma. Groups: the operator with its quotes, the word. */
export const LONG_VALUE = /([=:>,|][\s"'`\\]{0,12})([\w+/=.-][\w+/=.:%~-]{13,})/g;

/** Services whose keys have no prefix, and which people name them after. */
const VENDORS = `adafruit adobe airtable algolia alibaba artifactory asana atlassian beamer bintray bitbucket bittrex
  cloudflare codecov cohere coinbase confluen[ct] contentful datadog discord droneci dropbox etsy facebook fastly
  finicity finnhub flickr freshbooks gitter gocardless heroku hubspot intercom jfrog jira kraken kucoin launchdarkly
  linear linked_?in looker mailchimp mailgun mapbox mattermost meraki message_?bird netlify new[_-]?relic nytimes okta
  plaid private_?ai rapidapi sendbird sentry snyk sonar sourcegraph squarespace sumo telegr travis twitch twitter
  typeform xray yandex zendesk (?<![bcgs])lob`.split(/\s+/);

/** The end of the text before a value, if it names something that may be a secret. */
export const TELLING_NAME = new RegExp(
  `(?:key|token|secret|passw|cred|auth(?!or(?!iz))|access|api|(?:client|tenant)[_.-]?id|${VENDORS.join('|')})` +
    '[\\w.-]{0,20}(?::? (?:string|str))?[\\s"\'`\\\\\\]]{0,4}[:?.+|]{0,3}=?$',
  'i',
);

/** The fields of a Kubernetes Secret are named freely. Groups: all up to a value, the value. */
export const SECRET_MANIFEST = /\bkind"?:[ \t]{0,9}["']?Secret\b/i;
/** As a block, in braces, or with its lines joined, as in a commit's subject. */
export const MANIFEST_DATA =
  /^([ \t]{0,40})(?:data|stringData):[ \t]{0,9}(?:\n\1[ \t][^\n]{0,20000}){1,200}|\bdata"?:(?: ?\{[^{}]{0,20000}\}|(?: {2,40}[\w.-]{1,250}: \S{1,20000}){1,200})/gm;
export const MANIFEST_VALUE = /(:[ \t]{1,9}["']?|:"|\n[ \t]{1,40})([A-Za-z\d+/]{8,20000}={0,3})(?=["'\s,}]|$)/g;
