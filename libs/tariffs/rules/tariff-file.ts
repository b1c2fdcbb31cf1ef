/** Tariffs to and from YAML. */
import type * as Yaml from 'yaml';
import { check, indexBy, messageOf, type Problem, ValidationError } from '#basics';
import { defineTariff } from './check-tariff';
import { type Example, fileSchema, type TariffDefinition } from './language';

const MAX_FILE_BYTES = 1 << 20;

/** Nearly every command needs tariffs, but few read or write a file, so the parser is loaded on first use. */
export function yaml(): typeof Yaml {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require('yaml') as typeof Yaml;
}

const SECTIONS = [
  'parameters',
  'windows',
  'measures',
  'values',
  'lastYear',
  'prices',
  'lines',
  'contracts',
  'notices',
] as const;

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

/** In YAML's `{ … }` form a comma ends a value, and what follows it becomes a key without one. */
function strayComma(document: Yaml.Document, source: string): Fault | undefined {
  const { isNode, visit } = yaml();
  let fault: Fault | undefined;
  visit(document, {
    Map(_, { flow, items }) {
      const first = flow ? items.findIndex(({ value }) => value === null) : -1;
      const rest = items.slice(first);
      const [cut, last] = [
        items[first - 1]?.value,
        rest[rest.findIndex(({ value }) => value !== null) - 1] ?? rest.at(-1),
      ];
      if (!isNode(cut) || !cut.range || !isNode(last?.key) || !last.key.range) return;
      const whole = source.slice(cut.range[0], last.key.range[1]);
      const remedy = /^-?\d+,\d+$/.test(whole) ? whole.replace(',', '.') : `'${whole}' in quotes`;
      fault ??= { pos: cut.range, message: `within { … } a comma ends the value: write ${remedy}` };
    },
  });
  return fault;
}

interface Fault {
  readonly pos: readonly [number, ...number[]];
  readonly message: string;
}

export interface PlacedExample extends Example {
  /** The tariff's id. */
  readonly tariff: string;
  readonly name: string;
  /** The file and the line. */
  readonly place: string;
}

export interface TariffFile {
  readonly tariffs: TariffDefinition[];
  readonly examples: PlacedExample[];
}

/** Adds what one YAML document holds. `placeOf` gives the file and line of an offset. */
function readDocument(
  document: Yaml.Document,
  placeOf: (offset: number) => string,
  into: TariffFile & { readonly problems: Problem[] },
): void {
  const report = (offset: number, problem: Problem): unknown =>
    into.problems.push({ ...problem, message: `${placeOf(offset)}: ${problem.message}` });
  const file = check(fileSchema, document.toJS());
  if ('problems' in file) {
    for (const problem of file.problems) report(find(document, problem.path).offset, problem);
    return;
  }
  const { tariffs, examples: sharedExamples, ...shared } = file.data;
  for (const [name, { examples, ...own }] of Object.entries(tariffs)) {
    /** A field stands either in the tariff's own entry or at the top. */
    const locate = (path: Problem['path']): [offset: number, path: Problem['path']] => {
      const ownPath = ['tariffs', name, ...path];
      const [inOwn, inShared] = [find(document, ownPath), find(document, path)];
      return inOwn.depth - 2 >= inShared.depth ? [inOwn.offset, ownPath] : [inShared.offset, path];
    };
    const sections = SECTIONS.filter((key) => shared[key] ?? own[key]).map(
      (key) => [key, { ...shared[key], ...own[key] }] as const,
    );
    const tariff = defineTariff(name, { ...shared, ...own, ...Object.fromEntries(sections) });
    for (const problem of 'problems' in tariff ? tariff.problems : []) {
      const [offset, path] = locate(problem.path);
      report(offset, { code: problem.code, path, message: `${name}: ${problem.message}` });
    }
    if ('problems' in tariff) continue;
    into.tariffs.push(tariff.data);
    for (const [title, example] of Object.entries({ ...sharedExamples, ...examples }))
      into.examples.push({
        ...example,
        tariff: tariff.data.id,
        name: title,
        place: placeOf(locate(['examples', title])[0]),
      });
  }
}

/** A file may hold several YAML documents. A fault is named by file, line and cause. */
export function readWithExamples(fileName: string, written: string): TariffFile {
  if (written.length > MAX_FILE_BYTES) throw new ValidationError('limit-exceeded', `${fileName}: is larger than 1 MiB`);
  const { LineCounter, parseAllDocuments } = yaml();
  const [lineCounter, source] = [new LineCounter(), written.replace(/\r\n?/g, '\n')];
  const placeOf = (offset: number): string => `${fileName}:${lineCounter.linePos(offset).line}`;
  const [tariffs, examples, problems]: [TariffDefinition[], PlacedExample[], Problem[]] = [[], [], []];
  try {
    const options = { lineCounter, prettyErrors: false, merge: true, logLevel: 'error' } as const;
    for (const document of parseAllDocuments(source, options)) {
      const fault: Fault | undefined = [...document.errors, ...document.warnings][0] ?? strayComma(document, source);
      if (fault) problems.push({ code: 'unreadable', path: [], message: `${placeOf(fault.pos[0])}: ${fault.message}` });
      else if (document.toJS() !== null) readDocument(document, placeOf, { tariffs, examples, problems });
    }
  } catch (error) {
    // The YAML library throws on an alias that leads nowhere or expands without end, and on nesting too deep.
    if (!(error instanceof ReferenceError || error instanceof RangeError)) throw error;
    problems.push({ code: 'unreadable', path: [], message: `${fileName}: ${messageOf(error)}` });
  }
  if (problems.length > 0) throw new ValidationError([...indexBy(problems, ({ message }) => message).values()]);
  if (tariffs.length === 0) throw new ValidationError('missing', `${fileName}: holds no tariff`);
  return { tariffs, examples };
}

/** The tariff versions in a file. */
export function readTariffFile(fileName: string, source: string): TariffDefinition[] {
  return readWithExamples(fileName, source).tariffs;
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
      const section = path[6];
      const isPrice = isPair(section) && isScalar(section.key) && section.key.value === 'prices';
      // A price with more digits than a YAML number holds stays in quotes.
      if (isPrice && isScalar(value) && String(Number(value.value)) === value.value) value.value = Number(value.value);
    },
  });
  return document.toString({ lineWidth: 120, flowCollectionPadding: false });
}
