/** Tariffs to and from YAML. */
import { Document, isCollection, isMap, isNode, isPair, isScalar, LineCounter, parseAllDocuments, visit } from 'yaml';
import { check, messageOf, type Problem, unique, ValidationError } from '#basics';
import { problemsOf, withoutUnused } from './check-tariff';
import { fileSchema, type TariffDefinition, tariffSchema } from './language';

export const MAX_TARIFF_FILE_BYTES = 1 << 20;

type Path = readonly PropertyKey[];

const SECTIONS = ['windows', 'measures', 'values', 'lastYear', 'prices', 'lines', 'contracts', 'notices'] as const;

/** How much of the path is written in the document, and where its last step is. */
function find(document: Document, path: Path): { depth: number; offset: number } {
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

/** Checks one tariff, given as plain data, and drops the definitions that it does not use. */
export function defineTariff(name: string, written: unknown): { data: TariffDefinition } | { problems: Problem[] } {
  const result = check(tariffSchema, written);
  if ('problems' in result) return result;
  const definition = { id: `${result.data.company}/${name}`, ...result.data };
  const problems = problemsOf(definition);
  return problems.length > 0 ? { problems } : { data: withoutUnused(definition) };
}

function readDocument(document: Document, complain: (offset: number, cause: string) => void): TariffDefinition[] {
  const file = check(fileSchema, document.toJS());
  if ('problems' in file) {
    for (const problem of file.problems) complain(find(document, problem.path).offset, problem.message);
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
      const [inOwn, inShared] = [find(document, ['tariffs', name, ...problem.path]), find(document, problem.path)];
      complain((inOwn.depth - 2 >= inShared.depth ? inOwn : inShared).offset, `${name}: ${problem.message}`);
    }
    return [];
  });
}

/** The tariff versions in a file, which may hold several YAML documents. A fault is named by file, line and cause. */
export function readTariffFile(fileName: string, source: string): TariffDefinition[] {
  if (source.length > MAX_TARIFF_FILE_BYTES) throw new ValidationError('TODO', `${fileName}: is larger than 1 MiB`);
  const lineCounter = new LineCounter();
  const problems: string[] = [];
  const complain = (offset: number, cause: string): void =>
    void problems.push(`${fileName}:${lineCounter.linePos(offset).line}: ${cause}`);
  const tariffs: TariffDefinition[] = [];
  try {
    for (const document of parseAllDocuments(source.replace(/\r\n?/g, '\n'), {
      lineCounter,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    })) {
      const [fault] = [...document.errors, ...document.warnings];
      if (fault) complain(fault.pos[0], fault.message);
      else if (document.toJS() !== null) tariffs.push(...readDocument(document, complain));
    }
  } catch (error) {
    // The YAML library throws on an alias that leads nowhere or expands without end, and on nesting too deep.
    if (!(error instanceof ReferenceError || error instanceof RangeError)) throw error;
    problems.push(`${fileName}: ${messageOf(error)}`);
  }
  if (problems.length > 0) throw new ValidationError('TODO', unique(problems));
  if (tariffs.length === 0) throw new ValidationError('TODO', `${fileName}: holds no tariff`);
  return tariffs;
}

/** A file that `readTariffFile` reads back as this same tariff. */
export function writeTariffFile({ id, company, companyName, ...rest }: TariffDefinition): string {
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
