/** One word of a POSIX shell. A shell cannot hold NUL, so that is dropped. */
export const quote = (text: string): string => `'${text.replaceAll('\0', '').replaceAll("'", "'\\''")}'`;

export const isVariableName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);
