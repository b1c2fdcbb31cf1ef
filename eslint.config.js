const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const ts = require('typescript-eslint');

const tests = ['**/*.spec.ts', 'test/**/*.ts'];

/** An argument of `f?.(…)` or `a?.f(…)`. A function that is passed there may change what it likes when it is called. */
const ARGUMENT = 'CallExpression:matches([optional=true], [callee.optional=true]) > .arguments';
const CHANGE = ':matches(AssignmentExpression, UpdateExpression)';

module.exports = defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  {
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `${ARGUMENT}${CHANGE}, ${ARGUMENT}:not(:function) ${CHANGE}`,
          message: 'An optional call that is skipped skips its arguments too. Change the value before the call.',
        },
      ],
    },
  },
  {
    files: ['**/*.{js,cjs,mjs}'],
    languageOptions: { globals: { ...require('globals').node } },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: tests,
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  // A handler's result is stated by its schema, and `@Returns` has the compiler check it.
  { files: ['apps/service/api/controllers/*'], rules: { '@typescript-eslint/explicit-function-return-type': 'off' } },
  { files: tests, extends: [ts.configs.recommended], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
);
