import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['dist/', 'out/'] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node, Go: 'readonly', WORKER_SOURCE: 'readonly', RELEASE: 'readonly' } },
    rules: { eqeqeq: 'error', 'prefer-const': 'error', 'no-var': 'error' },
  },
];
