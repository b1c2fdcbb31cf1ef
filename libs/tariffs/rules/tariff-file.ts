/** Tariffs to and from YAML. */
import type * as Yaml from 'yaml';
import { check, indexBy, messageOf, type Problem, ValidationError } from '#basics';
import { defineTariff } from './check-tariff';
import { fileSchema, type TariffDefinition } from './language';

const MAX_FILE_BYTES = 1 << 20;

/** Nearly every command needs tariffs, but few read or write a file, so the parser is loaded on first use. */
export function yaml(): typeof Yaml {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('yaml') as typeof Yaml;
}

const SECTIONS = ['windows', 'measures', 'values', 'lastYear', 'prices', 'lines', 'contracts', 'notices'] as const;

/** How much of the path is written in the document, and where its last step is. */
function find(document: Yaml.Document, path: Problem['path']): { depth: number; offset: number } {
  const { isCollection, isMap, isNode, isScalar } = yaml();
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  let depth = 0;
  for (; depth < path.length && isCollection(node); depth++) {
    const step = String(path[depth]);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const marker: unknown = isMap(node) ? pair?.key : node.items[Number(step)];
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return { depth, offset };
}

function readDocument(document: Yaml.Document, report: (offset: number, problem: Problem) => void): TariffDefinition[] {
  const file = check(fileSchema, document.toJS());
  if ('problems' in file) {
    for (const problem of file.problems) report(find(document, problem.path).offset, problem);
    return [];
  }
  const { tariffs, ...shared } = file.data;
  return Object.entries(tariffs).flatMap(([name, own]) => {
    const sections = SECTIONS.filter((key) => shared[key] ?? own[key]).map(
      (key) => [key, { ...shared[key], ...own[key] }] as const,
    );
    const tariff = defineTariff(name, { ...shared, ...own, ...Object.fromEntries(sections) });
    if ('data' in tariff) return tariff.data;
    for (const problem of tariff.problems) {
      const ownPath = ['tariffs', name, ...problem.path];
      const [inOwn, inShared] = [find(document, ownPath), find(document, problem.path)];
      const [{ offset }, path] = inOwn.depth - 2 >= inShared.depth ? [inOwn, ownPath] : [inShared, problem.path];
      report(offset, { code: problem.code, path, message: `${name}: ${problem.message}` });
    }
    return [];
  });
}

/** The tariff versions in a file, which may hold several YAML documents. A fault is named by file, line and cause. */
export function readTariffFile(fileName: string, source: string): TariffDefinition[] {
  if (source.length > MAX_FILE_BYTES) throw new ValidationError('limit-exceeded', `${fileName}: is larger than 1 MiB`);
  const { LineCounter, parseAllDocuments } = yaml();
  const lineCounter = new LineCounter();
  const problems: Problem[] = [];
  const report = (offset: number, problem: Problem): void =>
    void problems.push({ ...problem, message: `${fileName}:${lineCounter.linePos(offset).line}: ${problem.message}` });
  const tariffs: TariffDefinition[] = [];
  try {
    const options = { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' } as const;
    for (const document of parseAllDocuments(source.replace(/\r\n?/g, '\n'), options)) {
      const [fault] = [...document.errors, ...document.warnings];
      if (fault) report(fault.pos[0], { code: 'unreadable', path: [], message: fault.message });
      else if (document.toJS() !== null) tariffs.push(...readDocument(document, report));
    }
  } catch (error) {
    // The YAML library throws on an alias that leads nowhere or expands without end, and on nesting too deep.
    if (!(error instanceof ReferenceError || error instanceof RangeError)) throw error;
    problems.push({ code: 'unreadable', path: [], message: `${fileName}: ${messageOf(error)}` });
  }
  if (problems.length > 0) throw new ValidationError([...indexBy(problems, ({ message }) => message).values()]);
  if (tariffs.length === 0) throw new ValidationError('missing', `${fileName}: holds no tariff`);
  return tariffs;
}

/** A file that `readTariffFile` reads back as this same tariff. */
export function writeTariffFile({ id, company, companyName, ...rest }: TariffDefinition): string {
  const { Document, isPair, isScalar, visit } = yaml();
  const file = { company, companyName, tariffs: { [id.slice(company.length + 1)]: rest } };
  const document = new Document(file, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    Pair(_, { value }, path) {
      const section = path.at(-2);
      const isPrice = isPair(section) && isScalar(section.key) && section.key.value === 'prices' && path.length > 6;
      // A price with more digits than a YAML number holds stays in quotes.
      if (isPrice && isScalar(value) && String(Number(value.value)) === value.value) value.value = Number(value.value);
    },
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}
