// Run from the project's root: eslint --config .ci/js/eslint.config.js .
"use strict";
const js = require("@eslint/js");
const globals = require("globals");
const unchecked = require("./unchecked.json");

module.exports = [
  { ignores: unchecked },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", { code: 120 }],
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["internal/report/**"], languageOptions: { globals: globals.browser } },
];
