const CHARACTER_WIDTH = 6.6;
const PADDING = 12;
const MAX_CHARACTERS = 200;

/** Escapes the text, and drops the characters that XML cannot hold. */
function escape(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '').replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function half(text: string, x: number, colour: string): { width: number; svg: string } {
  const width = Math.ceil(text.length * CHARACTER_WIDTH) + PADDING;
  const box = `<rect x="${x}" width="${width}" height="20" fill="${colour}"/>`;
  return {
    width,
    svg: `${box}<text x="${x + width / 2}" y="14" textLength="${width - PADDING}">${escape(text)}</text>`,
  };
}

export function badgeSvg(subject: string, status: string, colour: string): string {
  const label = subject.slice(0, MAX_CHARACTERS);
  const left = half(label, 0, '#444');
  const right = half(status, left.width, colour);
  const title = escape(`${label}: ${status}`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${left.width + right.width}" height="20" role="img" aria-label="${title}"`,
    ' fill="#fff" text-anchor="middle" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">',
    `<title>${title}</title>${left.svg}${right.svg}</svg>`,
  ].join('');
}
