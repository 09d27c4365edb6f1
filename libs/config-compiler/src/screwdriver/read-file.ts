import { isMap, Reader, Report, type Shape, type SourceFile, YamlFile } from '@pawl/config-schema';

export function parsePipelineFile(source: SourceFile): YamlFile {
  const among = (documents: unknown[]): number => documents.findIndex((each) => isMap(each) && each['version'] === 4);
  return new YamlFile(source, { choose: { among, help: 'keep one, or put "version: 4" in the one that counts' } });
}

/** Gives as much of the file as has the right structure, and the report on the rest. */
export function readFile<T>(file: YamlFile, shape: Shape<T>): { report: Report; value?: T } {
  const report = new Report(file, file.problems);
  if (file.value !== undefined) return { report, value: new Reader(report).read(shape, file.value) };
  if (!report.failed) report.error('empty-file', [], 'the file is empty');
  return { report };
}

export function readTemplateFile<T>(
  source: SourceFile,
  shape: Shape<T>,
): { report: Report; value?: T; parsed: unknown } {
  const file = new YamlFile(source);
  const { report, value } = readFile(file, shape);
  // Screwdriver lets this pass in a pipeline, but not in a template.
  if (file.underindented) {
    const message = 'a line inside brackets or quotes must be indented further than their key';
    report.add({ severity: 'error', code: 'bad-indentation', message, ...file.underindented, help: 'indent it' });
  }
  return { report, value, parsed: file.value };
}
