export interface Badge {
  label: string;
  message: string;
  /** Such as `#44cc11`. */
  background: string;
  /** Black or white, whichever reads better on it. */
  text: string;
}

const GREY = '9f9f9f';
const NAMED = new Map(
  Object.entries({
    '44cc11': 'brightgreen success',
    '97ca00': 'green',
    a4a61d: 'yellowgreen',
    dfb317: 'yellow',
    fe7d37: 'orange important',
    e05d44: 'red critical',
    '007ec6': 'blue informational',
    '8a2be2': 'blueviolet purple',
    '555555': 'grey gray',
  }).flatMap(([hex, names]) => names.split(' ').map((name) => [name, hex])),
);

function hexOf(colour: string): string {
  const name = colour.toLowerCase().replace(/^#/, '');
  if (/^[0-9a-f]{3}$/.test(name)) return name.replace(/./g, '$&$&');
  return /^[0-9a-f]{6}$/.test(name) ? name : (NAMED.get(name) ?? GREY);
}

/** By WCAG's relative luminance. */
function textOn(hex: string): string {
  const luminance = [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
    const channel = parseInt(hex.slice(index * 2, index * 2 + 2), 16) / 255;
    return sum + weight * (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4);
  }, 0);
  return luminance > 0.179 ? '#000000' : '#ffffff';
}

/** In the path, "-" divides the parts, "_" is a space, and either one doubled is itself. */
function partsOf(path: string): string[] {
  const parts = [''];
  for (const [token] of path.matchAll(/--|__|./gs)) {
    if (token === '-') parts.push('');
    else parts[parts.length - 1] += token === '_' ? ' ' : token.charAt(0);
  }
  return parts;
}

/** Reads the address of a static shields.io badge, so that it can be drawn without asking that host. */
export function parseBadge(address: string): Badge | undefined {
  try {
    const { hostname, pathname, searchParams: query } = new URL(address);
    if (hostname !== 'img.shields.io') return undefined;
    const path = /^\/badge\/(.+?)(\.svg|\.png)?$/.exec(pathname)?.[1];
    if (!path && !pathname.startsWith('/static/v1')) return undefined;
    const parts = path ? partsOf(decodeURIComponent(path)) : [query.get('message'), GREY];
    const [colour, message, label] = parts.toReversed();
    if (typeof message !== 'string' || parts.length > 3) return undefined;
    const hex = hexOf(query.get('color') ?? colour ?? '');
    return { label: query.get('label') ?? label ?? '', message, background: `#${hex}`, text: textOn(hex) };
  } catch {
    return undefined;
  }
}
