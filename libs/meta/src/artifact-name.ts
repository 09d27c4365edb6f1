export const MAX_ARTIFACTS = 10_000;
export const ARTIFACT_NAME_RULE = 'a relative path of at most 500 characters, without "..", "\\" or control characters';

/** Whether it stays inside whatever folder it is unpacked into, on any system. */
export function isArtifactName(name: string): boolean {
  const plain = name.length <= 500 && !/[\\\p{Cc}\p{Cs}]|^[a-zA-Z]:/u.test(name);
  return plain && name.split('/').every((part) => !/^\.{0,2}$/.test(part));
}
