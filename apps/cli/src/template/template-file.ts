import { identifyFile } from '@pawl/config-compiler';
import { type SourceFile, SourceText, summarizeDiagnostic } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';

/** The file as text for a request, however it was saved. */
export function textOf(source: SourceFile): string {
  const { text, problem } = new SourceText(source);
  if (problem) throw new Error(summarizeDiagnostic(problem));
  return text;
}

export const kindOfFile = (source: SourceFile): TemplateKind =>
  identifyFile(source).kind === 'pipeline-template' ? 'pipeline' : 'job';
