const MASK = '***';
/** Shorter parts of a value, such as the `}` of a JSON file, tell nothing and would be hidden all over the log. */
const MIN_PART_LENGTH = 4;
const MIN_ENCODED_LENGTH = 6;
const BASE64_COLUMNS = 76;
/** A longer text is looked for in parts, so that no match spans more than two pieces of a line that was cut. */
const MAX_PATTERN_LENGTH = 4096;

/** Hides secret values in lines of text. It guards against accidents; a step that means to leak a value can. */
export class SecretMask {
  private readonly patterns = new Set<string>();

  constructor(values: Iterable<string>) {
    for (const value of values) this.add(value);
  }

  add(value: string): void {
    const lines = value.split(/[\r\n]+/).map((line) => line.trim());
    const telling = lines.filter((line) => line.length >= MIN_PART_LENGTH);
    const forms = [...(telling.length > 0 ? telling : lines), ...encodingsOf(value)];
    for (const pattern of forms.flatMap((form) => partsOf(form, MAX_PATTERN_LENGTH))) this.patterns.add(pattern);
  }

  /** `before` and `after` are the text around a piece of a longer line. */
  apply(line: string, before = '', after = ''): string {
    const offset = Math.min(before.length, MAX_PATTERN_LENGTH);
    const text = before.slice(-MAX_PATTERN_LENGTH) + line + after.slice(0, MAX_PATTERN_LENGTH);
    let hidden: Uint8Array | undefined;
    for (const pattern of this.patterns) {
      let coveredTo = 0;
      for (let at = text.indexOf(pattern); at >= 0; at = text.indexOf(pattern, at + 1)) {
        (hidden ??= new Uint8Array(text.length)).fill(1, Math.max(at, coveredTo), at + pattern.length);
        coveredTo = at + pattern.length;
      }
    }
    return hidden ? conceal(line, hidden.subarray(offset)) : line;
  }
}

function conceal(line: string, hidden: Uint8Array): string {
  let result = '';
  for (let at = 0; at < line.length; at += 1) {
    if (!hidden[at]) result += line.charAt(at);
    else if (!hidden[at - 1]) result += MASK;
  }
  return result;
}

/** The forms in which tools commonly print a value: in JSON, in a URL, under `set -x`, and in Base64. */
function encodingsOf(value: string): string[] {
  if (value.trim().length < MIN_ENCODED_LENGTH) return [];
  const bytes = Buffer.from(value);
  const forms = [
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(bytes.toString()),
    value.replaceAll("'", String.raw`'\''`),
    ...[0, 1, 2].map((shift) => base64At(bytes, shift)),
    ...(base64At(bytes, 0).match(new RegExp(`.{${MIN_ENCODED_LENGTH},${BASE64_COLUMNS}}`, 'g')) ?? []),
  ];
  return forms.filter((form) => form !== value);
}

/** The Base64 characters that depend on the bytes alone, when `shift` other bytes come first in their group of three. */
function base64At(bytes: Buffer, shift: number): string {
  const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString('base64');
  return encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
}

/** The last part overlaps the one before, so that it is not short. */
function partsOf(text: string, length: number): string[] {
  return Array.from({ length: Math.ceil(text.length / length) }, (_, n) =>
    text.slice(Math.max(0, Math.min(n * length, text.length - length)), (n + 1) * length),
  );
}
