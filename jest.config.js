const shared = {
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
        module: { type: 'commonjs' },
      },
    ],
  },
  // A dynamic import names the compiled file, as Node asks; here it is the source that loads.
  moduleNameMapper: { '^#(.*)$': '<rootDir>/libs/$1/index.ts', '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1.ts'] },
  setupFiles: ['<rootDir>/test/support/threads.ts'],
  // A global is slow to look up in jest's sandbox, and the rules use these for every value.
  sandboxInjectedGlobals: ['Math', 'Number', 'Object', 'Array', 'Reflect'],
  modulePathIgnorePatterns: ['<rootDir>/dist'],
};

module.exports = {
  testTimeout: 120_000,
  // Jest's own choice leaves one of two cores idle.
  maxWorkers: Math.min(4, require('node:os').availableParallelism()),
  projects: [
    // Needs nothing but Node.
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['**/*.spec.ts'],
      testPathIgnorePatterns: ['/node_modules/', '/test/servers/', '/test/clusters/', '/test/outside/'],
    },
    // Needs Kafka and PostgreSQL: see test/services.
    { ...shared, displayName: 'servers', testMatch: ['**/test/servers/**/*.spec.ts'] },
    // Needs the same, and starts clusters of its own.
    { ...shared, displayName: 'clusters', testMatch: ['**/test/clusters/**/*.spec.ts'] },
    // Needs a browser, or specifications and samples that are not the project's to pass on.
    { ...shared, displayName: 'outside', testMatch: ['**/test/outside/**/*.spec.ts'] },
  ],
};
