/** A file with the one tariff `exempel/t`, whose sections are given as YAML. They start on line 6. */
export function tariffFile(sections: string) {
  const lines = sections.replace(/^\n/, '').split('\n');
  const indent = lines[0]!.search(/\S/);
  return [
    'company: exempel',
    'companyName: Exempel Elnät AB',
    'from: 2025-01',
    'direction: consumption',
    'tariffs: { t: { title: Exempel } }',
    ...lines.map((line) => line.slice(indent)),
  ].join('\n');
}
