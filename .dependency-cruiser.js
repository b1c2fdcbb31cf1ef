/** The libraries, from the ground up. Each may import only those before it. */
const libraries = [
  'basics',
  'calendar',
  'event-store',
  'metering',
  'reading-files',
  'tariffs',
  'contracts',
  'settlement',
  'gaps',
  'notices',
  'audit',
  'eltariff',
  'advice',
  'exports',
  'desk',
  'access',
  'demo',
  'elnota',
];

const pure = '^libs/(basics|calendar|[^/]+/rules)/';
const test = '\\.spec\\.ts$';

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    { name: 'libs-know-no-apps', severity: 'error', from: { path: '^libs/' }, to: { path: '^(apps|test|bench)/' } },
    {
      name: 'every-library-has-its-place',
      severity: 'error',
      from: {},
      to: { path: '^libs/', pathNot: `^libs/(${libraries.join('|')})/` },
    },
    ...libraries.slice(0, -1).map((library, index) => ({
      name: `one-way-from-${library}`,
      severity: 'error',
      from: { path: `^libs/${library}/` },
      to: { path: `^libs/(${libraries.slice(index + 1).join('|')})/` },
    })),
    { name: 'rules-import-only-rules', severity: 'error', from: { path: pure }, to: { path: '^libs/', pathNot: pure } },
    {
      name: 'rules-know-no-nest-sql-or-kafka',
      severity: 'error',
      from: { path: pure },
      to: { path: 'node_modules/(@nestjs|better-sqlite3|pg|kafkajs|@kurrent|fastify)/|^(node:)?(fs|net|http)' },
    },
  ],
  options: {
    exclude: test,
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['require', 'import', 'node', 'default', 'types'],
    },
  },
};
