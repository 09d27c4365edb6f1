import type { NameRules } from '../shapes/collections';
import { text } from '../shapes/scalars';

export const WORD = {
  pattern: /^[\w-]+$/,
  must: 'hold only the letters A to Z, digits, "-" and "_"',
  repair: (name: string): string => name.replace(/[^\w-]+/g, '-').replace(/^-|-$/g, ''),
};

export const JOB_NAME: NameRules = {
  ...WORD,
  noun: 'job name',
  pattern: /^([\w-]+|stage@[\w-]+:(setup|teardown))$/,
  maxLength: 100,
};

export const VARIABLE_NAME: NameRules = {
  noun: 'variable name',
  pattern: /^[A-Z_][A-Z0-9_]*$/,
  must: 'hold only capital letters, digits and "_", and not start with a digit',
  repair: (name) => name.toUpperCase().replace(/[ .-]+/g, '_'),
};

export const IMAGE_NAME = {
  pattern: /^[^;&|><*?`$()!#'" ]+$/,
  must: 'not hold a space, a quote or any of ; & | < > * ? ` $ ( ) ! #',
  repair: (name: string): string => name.trim().replace(/\$\{?(\w+)\}?/g, '{{$1}}'),
};

/** Screwdriver knows only HTTPS and `git@` addresses that end in `.git`. Pawl adds the other ways to a repository. */
export const CHECKOUT_URL: NameRules = {
  noun: 'repository',
  pattern: /^((https?:\/\/|(git|org-\d+)@)[^\s/]+[/:][^\s#]+\.git|(file|ssh|git):\/\/[^\s#]+)([#:][\S\u3000]+)?$/,
  must: 'be a checkout URL, such as https://example.com/team/app.git#main',
  repair: (url) => url.replace(/\/?(#|$)/, '.git$1'),
  maxLength: 2048,
};

export const templateReference = text({
  pattern: /^[\w/-]+(@(\d+(\.\d+){0,2}|[a-zA-Z][\w.-]+))?$/,
  must: 'look like namespace/name@1.2.3 or namespace/name@tag',
  repair: (reference) => reference.replace(':', '@').replace(/@[\^~]|@$/, (found) => (found === '@' ? '' : '@')),
  maxLength: 256,
});

const MAILBOX_WORD = String.raw`[^\s@<>()[\]\\,;:".]+`;
// Written without \p{L}, since a JSON Schema's pattern has no flags.
const HOST_LABEL = String.raw`(?!-)[a-zA-Z\d\u00a1-\uffff-]*[a-zA-Z\d\u00a1-\uffff]`;

export const emailAddress = {
  pattern: new RegExp(String.raw`^(?=\S+$)${MAILBOX_WORD}(\.${MAILBOX_WORD})*@(${HOST_LABEL}\.)+(?=\D.)${HOST_LABEL}$`),
  must: 'be one e-mail address',
  repair: (address: string): string => /<([^<>]*)>/.exec(address)?.[1] ?? address.trim(),
  maxLength: 254,
};
