import js from '@eslint/js';

export default [
    js.configs.recommended,
    {languageOptions: {globals: {print: 'readonly', global: 'readonly'}}},
    {rules: {'no-unused-vars': ['error', {argsIgnorePattern: '^_'}], 'eqeqeq': 'error', 'prefer-const': 'error'}},
];
