export function badge(label: string, message: string, colour: string, logo?: string): string {
  const escape = (text: string): string =>
    encodeURIComponent(text.replace(/[-_]/g, '$&$&'))
      .replace(/[!'()*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll('%2F', '/');
  const query = logo ? `?logo=${encodeURIComponent(logo)}` : '';
  return `https://img.shields.io/badge/${escape(label)}-${escape(message)}-${encodeURIComponent(colour)}${query}`;
}
