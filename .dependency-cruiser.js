/** Every library may import these. */
const common = ['basics', 'calendar'];

/** The other libraries that each may import. */
const libraries = {
  basics: [],
  calendar: [],
  'event-store': [],
  staging: [],
  tables: [],
  metering: ['event-store'],
  formats: ['event-store', 'tables', 'metering', 'tariffs', 'contracts'],
  tariffs: ['event-store', 'tables', 'metering'],
  parties: ['event-store', 'metering', 'tariffs'],
  contracts: ['event-store', 'staging', 'tables', 'metering', 'tariffs', 'parties'],
  'master-data': [
    'event-store',
    'staging',
    'tables',
    'metering',
    'formats',
    'tariffs',
    'parties',
    'contracts',
    'invoicing',
  ],
  rating: ['event-store', 'metering', 'tariffs', 'parties', 'contracts'],
  invoicing: ['event-store', 'staging', 'tables', 'metering', 'tariffs', 'parties', 'contracts', 'rating'],
  gaps: ['event-store', 'metering', 'tariffs', 'contracts'],
  notices: ['event-store', 'metering', 'tariffs', 'contracts', 'rating', 'invoicing'],
  audit: ['event-store', 'staging', 'metering', 'tariffs', 'parties', 'contracts', 'rating', 'invoicing'],
  archive: ['event-store', 'staging', 'metering', 'parties', 'contracts', 'master-data', 'invoicing', 'audit'],
  advice: ['event-store', 'metering', 'tariffs', 'parties', 'contracts', 'rating', 'invoicing'],
  exports: ['event-store', 'tables', 'metering', 'tariffs', 'parties', 'contracts', 'rating', 'invoicing'],
  desk: ['event-store', 'metering', 'tariffs', 'parties', 'contracts', 'rating', 'invoicing', 'notices'],
  access: ['event-store', 'invoicing'],
  jobs: ['event-store'],
  messaging: ['event-store', 'metering', 'formats', 'invoicing', 'notices'],
  demo: ['metering', 'contracts', 'master-data', 'invoicing'],
  elnota: [
    'event-store',
    'metering',
    'tariffs',
    'parties',
    'contracts',
    'rating',
    'invoicing',
    'notices',
    'desk',
    'access',
    'jobs',
    'messaging',
  ],
};

const anyOf = (names) => `^libs/(${names.join('|')})/`;
const pure = '^libs/(basics|calendar|[^/]+/rules)/';

/** A library's own `index.ts`, and a folder's beside it: `rules` for pure code, and `projections` for the read models. */
const entries = ['^libs/[^/]+/index\\.ts$', '^libs/[^/]+/[^/]+/index\\.ts$'];

const forbidden = [
  { name: 'no-cycles', from: {}, to: { circular: true } },
  { name: 'no-unresolved', from: {}, to: { couldNotResolve: true } },
  { name: 'libs-know-no-apps', from: { path: '^libs/' }, to: { path: '^(apps|test|bench)/' } },
  { name: 'every-library-is-listed', from: {}, to: { path: '^libs/', pathNot: anyOf(Object.keys(libraries)) } },
  ...Object.entries(libraries).map(([library, allowed]) => ({
    name: `${library}-imports-only-its-listed-libraries`,
    from: { path: anyOf([library]) },
    to: { path: '^libs/', pathNot: anyOf([library, ...common, ...allowed]) },
  })),
  {
    name: 'no-deep-import',
    from: { path: '^(libs/[^/]+|apps|bench)/' },
    to: { path: '^libs/', pathNot: ['^$1/', ...entries] },
  },
  { name: 'rules-import-only-rules', from: { path: pure }, to: { path: '^libs/', pathNot: pure } },
  // The thread that projects starts faster without Nest, and spends half as long on garbage collection.
  {
    name: 'projecting-loads-no-nest',
    from: { path: '^libs/elnota/projector-worker' },
    to: { path: 'node_modules/@nestjs/', reachable: true },
  },
  {
    name: 'rules-know-no-nest-sql-or-kafka',
    from: { path: pure },
    to: { path: 'node_modules/(@nestjs|better-sqlite3|pg|kysely|kafkajs|@kurrent|fastify)/|^(node:)?(fs|net|http)' },
  },
];

module.exports = {
  forbidden: forbidden.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    exclude: '\\.spec\\.ts$',
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['require', 'import', 'node', 'default', 'types'],
    },
  },
};
