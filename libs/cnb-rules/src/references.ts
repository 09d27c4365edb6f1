import { matchesGlobs } from './glob';

export interface FileUrl {
  host: string;
  slug: string;
  /** A branch, a tag or a commit. */
  ref: string;
  path: string;
}

export const isUrl = (reference: string): boolean => /^https?:\/\//i.test(reference);

/** Reads `https://HOST/SLUG/-/blob/REF/PATH`, or the same without `/-` as GitHub writes it. */
export function parseFileUrl(reference: string): FileUrl | undefined {
  try {
    const { hostname, pathname } = new URL(reference);
    const match = /^\/(.+?)\/-\/blob\/([^/]+)\/(.+)$/.exec(pathname) ?? /^\/(.+?)\/blob\/([^/]+)\/(.+)$/.exec(pathname);
    const [, slug, ref = '', path = ''] = match?.map(decodeURIComponent) ?? [];
    return slug === undefined ? undefined : { host: hostname, slug, ref, path };
  } catch {
    return undefined;
  }
}

/** Who asks for a file of another repository. An `include` has no branch and no event. */
export interface Asker {
  /** Absent if the two repositories are on different hosts, where anyone could have taken the same name. */
  slug?: string;
  branch?: string;
  event?: string;
  /** The plugin that the file is for. */
  image?: string;
  /** It runs the code of a pull request. */
  isProposal?: boolean;
  /** The file's repository is open to everyone. */
  isPublic: boolean;
  /** Whoever started the run may read it. */
  mayRead?: boolean;
}

/** Applies the `allow_*` lists of a file, and says why it is closed to the asker. */
export function refusalToShare(file: Record<string, unknown>, asker: Asker): string | undefined {
  const subjects = {
    allow_slugs: asker.slug,
    allow_branches: asker.branch,
    allow_events: asker.event,
    allow_images: asker.image,
  };
  const declared = Object.entries(subjects).filter(([list]) => Object.hasOwn(file, list));
  for (const [list, subject] of declared) {
    const patterns = [file[list]].flat().flatMap((each) => (typeof each === 'string' ? each.split(/,(?![^{]*})/) : []));
    if (
      subject === undefined ||
      !matchesGlobs(
        patterns.map((each) => each.trim()),
        [subject],
      )
    )
      return `its ${list} does not admit ${subject ?? 'this use'}`;
  }
  if (declared.length === 0 && asker.isPublic) return undefined;
  if (declared.length === 0 && !asker.mayRead) return 'its repository is private, and the file has no allow_slugs';
  if (asker.isProposal && !Object.hasOwn(file, 'allow_events')) return 'a pull request needs allow_events in it';
  return asker.image !== undefined && !Object.hasOwn(file, 'allow_images')
    ? 'a plugin needs allow_images in it'
    : undefined;
}
