const globals = require("globals");

module.exports = [
  require("@eslint/js").configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["bindings/js/tests/*.js"], languageOptions: { globals: globals.node } },
];
